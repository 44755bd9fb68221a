#include "solver/io/source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/locale/encoding_utf.hpp>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <iterator>
#include <system_error>

#include "solver/io/read.hpp"

namespace smale17 {
namespace detail {
namespace {

namespace utf = boost::locale::utf;

constexpr std::size_t kMaxUnusual = 4'000'000;  // characters that are not printable ASCII
constexpr std::size_t kFirstBytes = 8;          // which show a wide encoding

void append(std::string& text, char32_t c) {
  utf::utf_traits<char>::encode(c, std::back_inserter(text));
}

/// The ASCII character that `c` stands for, or else `c`.
char32_t plain(char32_t c) {
  if (c == '\t' || c == '\v' || c == '\f') return ' ';
  if (c < 0x80) return c;
  if (c == 0xA0 || (c >= 0x2000 && c <= 0x200A) || c == 0x202F || c == 0x205F || c == 0x3000) {
    return ' ';
  }
  if (c == 0x2028 || c == 0x2029) return '\n';
  // 0x96 is the en dash of Windows-1252, which word processors put in place of a minus.
  if (c == 0x2212 || (c >= 0x2010 && c <= 0x2013) || c == 0x96) return '-';
  if (c == 0xD7 || c == 0x2217 || c == 0x22C5) return '*';
  if (c >= 0xFF01 && c <= 0xFF5E) return c - 0xFF01 + '!';  // full-width forms
  // The italic letters of an equation editor or a PDF.
  if (c >= 0x1D434 && c <= 0x1D44D) return c - 0x1D434 + 'A';
  if (c >= 0x1D44E && c <= 0x1D467) return c - 0x1D44E + 'a';
  if (c >= 0x1D6FC && c <= 0x1D714) return c - 0x1D6FC + U'α';
  if (c == U'ℎ') return 'h';
  if (c == U'ⅈ') return 'I';
  return c;
}

/// Byte-order marks, zero-width spaces, direction marks and the end-of-file mark of DOS.
bool invisible(char32_t c) {
  return c == 0x1A || c == 0xFEFF || c == 0x2060 || (c >= 0x200B && c <= 0x200F);
}

bool is_ordinary(char32_t c) { return (c >= ' ' && c < 0x7F) || c == '\n'; }

/// Removes the codes such as ESC[1;32m that colour a terminal's text.
void drop_colours(std::string& text) {
  std::size_t kept = std::min(text.find('\x1B'), text.size());
  for (std::size_t at = kept; at < text.size(); ++at) {
    if (text.compare(at, 2, "\x1B[") == 0) {
      const std::size_t end = text.find_first_not_of("0123456789;", at + 2);
      if (end != std::string::npos && text[end] == 'm') {
        at = end;
        continue;
      }
    }
    text[kept++] = text[at];
  }
  text.resize(kept);
}

/// Windows PowerShell saves output as UTF-16, with a byte-order mark and the low bytes first.
std::string from_utf16(std::string_view bytes, const Source& source) {
  namespace conv = boost::locale::conv;
  std::u16string units((bytes.size() + 1) / 2, u'\0');
  std::memcpy(units.data(), bytes.data(), bytes.size());
  try {
    return conv::utf_to_utf<char>(units, conv::stop);
  } catch (const conv::conversion_error&) {
    source.fail("its UTF-16 is damaged. Save it as UTF-8 text");
  }
}

/// The clean text. Fails if the bytes are plainly not text.
std::string decode(std::string_view bytes, const Source& source) {
  std::string text;
  text.reserve(bytes.size());
  bool after_return = false;
  for (std::size_t at = 0, unusual = 0; at < bytes.size();) {
    if (!after_return) {  // most of a large file is copied in long runs
      const std::size_t start = at;
      while (at < bytes.size() && is_ordinary(static_cast<unsigned char>(bytes[at]))) ++at;
      text.append(bytes, start, at - start);
      if (at == bytes.size()) break;
    }
    const char32_t c = next_character(bytes, at);
    if (is_ordinary(c)) {
      if (c != '\n' || !after_return) text.push_back(static_cast<char>(c));
    } else if (++unusual > kMaxUnusual) {
      source.fail(fmt::format(
          "this is not a text file: its characters outside printable ASCII are past the limit {}",
          kMaxUnusual));
    } else if (!invisible(c)) {
      append(text, c == '\r' ? '\n' : plain(c));
    }
    after_return = c == '\r';
  }
  return text;
}

/// Throws InputError if an input of this size is past the limit.
void check_bytes(std::size_t size, const std::string& origin) {
  if (size <= kMaxBytes) return;
  throw InputError(fmt::format("{}: the input is larger than the limit of {} MB",
                               printable_origin(origin), kMaxBytes >> 20));
}

}  // namespace

char32_t next_character(std::string_view text, std::size_t& at) {
  const auto byte = static_cast<unsigned char>(text[at]);
  if (byte >= 0x80) {
    const char* next = text.data() + at;
    const auto c = utf::utf_traits<char>::decode(next, text.data() + text.size());
    if (c != utf::illegal && c != utf::incomplete) {
      at = static_cast<std::size_t>(next - text.data());
      return c;
    }
  }
  ++at;
  return byte;
}

std::string printable(std::string_view text, std::size_t limit) {
  std::string result;
  for (std::size_t at = 0, count = 0; at < text.size(); ++count) {
    if (count == limit) return result + "...";
    const char32_t c = next_character(text, at);
    const bool control = c < ' ' || (c >= 0x7F && c < 0xA0) || (c >= 0x2028 && c <= 0x202E);
    append(result, c == '\n' ? ' ' : control ? '?' : c);
  }
  return result;
}

std::string_view trim(std::string_view text) {
  while (text.starts_with(' ') || text.starts_with('\n')) text.remove_prefix(1);
  while (text.ends_with(' ') || text.ends_with('\n')) text.remove_suffix(1);
  return text;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return trim(line);
}

Source::Source(std::string_view bytes, const std::string& origin)
    : origin_(printable_origin(origin)) {
  check_bytes(bytes.size(), origin);
  text_ = decode(bytes.starts_with("\xFF\xFE") ? from_utf16(bytes, *this) : bytes, *this);
  if (text_.find('\0') < kFirstBytes) {
    fail("it has zero bytes, as UTF-16, UTF-32 and binary files do. Save it as UTF-8 text");
  }
  drop_colours(text_);
}

std::size_t Source::line_of(std::string_view place) const {
  return 1 + static_cast<std::size_t>(std::count(text_.data(), place.data(), '\n'));
}

std::string Source::message(std::string_view place, const std::string& cause) const {
  const auto before = text().substr(0, static_cast<std::size_t>(place.data() - text_.data()));
  const auto in_line = before.substr(before.rfind('\n') + 1);
  const auto column =
      1 + std::count_if(in_line.begin(), in_line.end(), utf::utf_traits<char>::is_lead);
  return fmt::format("{}:{}:{}: {}", origin_, line_of(place), column, cause);
}

}  // namespace detail

std::string read_bytes(std::istream& stream, const std::string& origin) {
  std::string bytes, block(std::size_t{1} << 16, '\0');
  while (stream) {
    stream.read(block.data(), static_cast<std::streamsize>(block.size()));
    const auto count = static_cast<std::size_t>(stream.gcount());
    detail::check_bytes(bytes.size() + count, origin);
    // One step to the limit spares copying a large input; untouched pages cost nothing.
    if (bytes.size() > 16 * block.size()) bytes.reserve(detail::kMaxBytes);
    bytes.append(block, 0, count);
  }
  if (stream.bad()) throw InputError(detail::printable_origin(origin) + ": reading failed");
  return bytes;
}

std::string read_bytes(const std::filesystem::path& path) {
  const std::string name = detail::printable_origin(path.string());
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) {
    throw InputError(name + ": this is a directory, not a file");
  }
  if (const auto size = std::filesystem::file_size(path, error); !error) {
    detail::check_bytes(size, name);
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    const std::string cause = std::generic_category().message(errno);
    throw InputError(fmt::format("{}: cannot open the file: {}", name, cause));
  }
  return read_bytes(file, name);
}

}  // namespace smale17
