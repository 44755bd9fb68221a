#include "solver/study/records.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <nlohmann/json.hpp>
#include <system_error>

#include "solver/algebra/error.hpp"

namespace smale17::detail {
namespace {

namespace fs = std::filesystem;

bool ends_line(int c) { return c == '\n' || c == '\r'; }

/// The length of the file up to its last line end.
long whole_lines(int descriptor) {
  long size = lseek(descriptor, 0, SEEK_END);
  for (char last = 0; size > 0 && pread(descriptor, &last, 1, size - 1) == 1 && !ends_line(last);)
    --size;
  return std::max(size, 0L);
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
    if (text.find_first_not_of(" \t") == std::string::npos) continue;
    const auto fail = [&](const std::string& cause) {
      return InputError(fmt::format("{}:{}: {}", file.string(), number, cause));
    };
    const Json line = Json::parse(text, nullptr, false);
    const bool torn = in.eof() && text[0] == '{';
    if (line.is_discarded() && torn) return;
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

RecordWriter::RecordWriter(fs::path file)
    : file_(std::move(file)),
      descriptor_(open(file_.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0)
    throw InputError(fmt::format("{}: {}", file_.string(), std::strerror(errno)));
  // Some cluster file systems have no locks. That is no reason to stop.
  if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    close(descriptor_);
    throw InputError(file_.string() + ": another study is writing this file");
  }
  size_ = whole_lines(descriptor_);
  std::string tail(static_cast<std::size_t>(std::max(lseek(descriptor_, 0, SEEK_END) - size_, 0L)),
                   '\0');
  if (tail.empty()) return;
  // A last line that lacks only its newline is whole, and has been read as such.
  const bool whole = pread(descriptor_, tail.data(), tail.size(), size_) > 0 && Json::accept(tail);
  if (whole ? write(descriptor_, "\n", 1) != 1 : ftruncate(descriptor_, size_) != 0) {
    const int cause = errno;
    close(descriptor_);
    throw std::system_error(cause, std::generic_category(), "cannot write " + file_.string());
  }
  size_ = whole_lines(descriptor_);
}

RecordWriter::~RecordWriter() { close(descriptor_); }

void RecordWriter::append(const Json& line) {
  const std::string text = line.dump() + '\n';
  for (std::size_t written = 0; written < text.size();) {
    const auto count = write(descriptor_, text.data() + written, text.size() - written);
    if (count < 0 && errno != EINTR) {
      const int cause = errno;
      const bool cut = ftruncate(descriptor_, size_) == 0;
      throw std::system_error(cause, std::generic_category(),
                              fmt::format("cannot write {}{}", file_.string(),
                                          cut ? " (its earlier records are whole)" : ""));
    }
    written += static_cast<std::size_t>(std::max<long>(count, 0));
  }
  size_ += static_cast<long>(text.size());
}

void write_file(const fs::path& file, const std::string& content) {
  std::error_code error;
  // A link or a device is written through: renaming would replace it.
  const auto status = fs::symlink_status(file, error);
  const bool in_place = fs::exists(status) && !fs::is_regular_file(status);
  const fs::path draft =
      in_place ? file : fs::path(fmt::format("{}.{}.tmp", file.string(), getpid()));
  std::ofstream out(draft, std::ios::binary);
  if (!out)
    throw InputError(fmt::format("cannot write {}: {}", file.string(), std::strerror(errno)));
  out << content;
  out.close();
  error = out ? std::error_code() : std::error_code(errno, std::generic_category());
  if (!error && !in_place) fs::rename(draft, file, error);
  if (!error) return;
  if (!in_place) std::remove(draft.c_str());
  throw std::system_error(error, "cannot write " + file.string());
}

}  // namespace smale17::detail
