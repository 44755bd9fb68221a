#include "solver/study/json/records.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <nlohmann/json.hpp>
#include <system_error>

namespace smale17::detail {
namespace {

namespace fs = std::filesystem;

/// A crash loses the records of at most this long, and a sync this rare costs nothing.
constexpr double kSecondsBetweenSyncs = 30;
constexpr std::string_view kMayBeLost = " (records may be lost; the same command makes them again)";

bool ends_line(int c) { return c == '\n' || c == '\r'; }

/// The length of the first `size` bytes of a file, up to their last byte that is `wanted`.
long length_to_last(int descriptor, long size, bool (*wanted)(int)) {
  std::array<char, 4096> block{};
  while (size > 0) {
    const long count = std::min<long>(size, block.size());
    if (pread(descriptor, block.data(), count, size - count) != count) return size;
    for (long k = count - 1; k >= 0; --k, --size) {
      if (wanted(block[k])) return size;
    }
  }
  return 0;
}

/// Whether all that was written is stored. A pipe, or a file system without fsync, has no say.
bool is_stored(int descriptor) {
  while (fsync(descriptor) != 0) {
    if (errno != EINTR) return errno == EINVAL || errno == ENOTSUP || errno == ENOSYS;
  }
  return true;
}

/// Whether all of `text` was written. If not, errno tells why.
bool write_all(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const auto count = write(descriptor, text.data(), text.size());
    if (count < 0 && errno != EINTR) return false;
    text.remove_prefix(static_cast<std::size_t>(std::max<long>(count, 0)));
  }
  return true;
}

[[noreturn]] void cannot_write(int cause, const fs::path& file, std::string_view remark = "") {
  throw std::system_error(cause, std::generic_category(),
                          fmt::format("cannot write {}{}", file.string(), remark));
}

/// As std::getline, for LF, CRLF and CR.
bool next_line(std::istream& in, std::string& text) {
  text.clear();
  std::streambuf& bytes = *in.rdbuf();
  for (int c = bytes.sbumpc(); c != EOF; c = bytes.sbumpc()) {
    if (c == '\r' && bytes.sgetc() == '\n') bytes.sbumpc();
    if (ends_line(c)) return true;
    text += static_cast<char>(c);
  }
  in.setstate(std::ios::eofbit);
  return !text.empty();
}

}  // namespace

std::vector<fs::path> record_files(const fs::path& folder) {
  std::error_code error;
  std::vector<fs::path> files;
  for (const auto& entry : fs::directory_iterator(folder, error)) {
    const bool hidden = entry.path().filename().string().starts_with('.');
    if (entry.path().extension() == ".jsonl" && !hidden && entry.is_regular_file()) {
      files.push_back(entry.path());
    }
  }
  if (error) throw InputError(fmt::format("{}: {}", folder.string(), error.message()));
  std::sort(files.begin(), files.end());
  return files;
}

void read_records(const fs::path& file, const std::function<void(const Json&)>& header,
                  const std::function<void(const Json&)>& record) {
  std::ifstream in(file, std::ios::binary);
  if (!in) throw InputError(fmt::format("{}: {}", file.string(), std::strerror(errno)));
  bool has_header = false;
  std::string text;
  for (std::size_t number = 1; next_line(in, text); ++number) {
    if (in.eof()) text.erase(text.find_last_not_of('\0') + 1);
    if (text.find_first_not_of(" \t") == std::string::npos) continue;
    const auto fail = [&](const std::string& cause) {
      return InputError(fmt::format("{}:{}: {}", file.string(), number, cause));
    };
    const Json line = Json::parse(text, nullptr, false);
    // A torn line is cut off, so someone else's file must not pass for a torn header.
    const std::string_view opening = has_header ? "{" : R"({"format":)";
    const bool torn = in.eof() && opening.starts_with(text.substr(0, opening.size()));
    if (line.is_discarded() && torn) return;
    if (text[0] == '\0' && has_header) {
      throw fail("this line starts with zero bytes, as a crash leaves: delete it, and resume");
    }
    if (!line.is_object()) throw fail("this line is not a JSON object in UTF-8");
    try {
      if (line.contains("format")) {
        check_format(line["format"]);
        has_header = true;
        header(line);
      } else {
        if (!has_header) throw InputError("the header line is missing");
        record(line);
      }
    } catch (const Json::exception& error) {
      throw fail(fmt::format("damaged record ({})", error.what()));
    } catch (const InputError& error) {
      throw fail(error.what());
    }
  }
}

RecordWriter::RecordWriter(const fs::path& file)
    : RecordWriter(open(file.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) throw InputError(fmt::format("{}: {}", file.string(), std::strerror(errno)));
  file_ = file;
  // Some cluster file systems have no locks. That is no reason to stop.
  if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw FileInUse(file.string() + ": another study is writing this file");
  }
  mend_end();
}

RecordWriter::~RecordWriter() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void RecordWriter::mend_end() {
  const long size = std::max<long>(lseek(descriptor_, 0, SEEK_END), 0);
  const long filled = length_to_last(descriptor_, size, [](int c) { return c != 0; });
  size_ = length_to_last(descriptor_, filled, ends_line);
  if (size_ == size) return;
  std::string tail(static_cast<std::size_t>(filled - size_), '\0');
  // A last line that lacks only its newline is whole, and has been read as such.
  const bool whole = pread(descriptor_, tail.data(), tail.size(), size_) > 0 && Json::accept(tail);
  if (ftruncate(descriptor_, whole ? filled : size_) != 0) cannot_write(errno, file_);
  if (!whole) return;
  if (!write_all(descriptor_, "\n")) cannot_write(errno, file_);
  size_ = filled + 1;
}

void RecordWriter::append(const Json& line) {
  const std::string text = line.dump() + '\n';
  if (!write_all(descriptor_, text)) {
    const int cause = errno;
    const bool cut = ftruncate(descriptor_, size_) == 0;
    cannot_write(cause, file_, cut ? " (its earlier records are whole)" : "");
  }
  size_ += static_cast<long>(text.size());
  if (since_sync_.seconds() > kSecondsBetweenSyncs) sync();
}

void RecordWriter::sync() {
  if (!is_stored(descriptor_)) cannot_write(errno, file_, kMayBeLost);
  since_sync_ = bss::detail::Stopwatch();
}

void RecordWriter::close() {
  sync();
  if (::close(std::exchange(descriptor_, -1)) != 0) cannot_write(errno, file_, kMayBeLost);
}

void write_file(const fs::path& file, const std::string& content) {
  std::error_code error;
  // A link or a device is written through: renaming would replace it.
  const auto status = fs::symlink_status(file, error);
  const bool in_place = fs::exists(status) && !fs::is_regular_file(status);
  const fs::path draft =
      in_place ? file : fs::path(fmt::format("{}.{}.tmp", file.string(), getpid()));
  const int descriptor = open(draft.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (descriptor < 0)
    throw InputError(fmt::format("cannot write {}: {}", file.string(), std::strerror(errno)));
  int cause = write_all(descriptor, content) && is_stored(descriptor) ? 0 : errno;
  if (close(descriptor) != 0 && cause == 0) cause = errno;
  if (cause == 0 && !in_place && std::rename(draft.c_str(), file.c_str()) != 0) cause = errno;
  if (cause == 0) return;
  if (!in_place) std::remove(draft.c_str());
  cannot_write(cause, file);
}

}  // namespace smale17::detail
