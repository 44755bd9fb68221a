#include "solver/io/lexer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "solver/io/exact.hpp"

namespace smale17::detail {
namespace {

constexpr std::size_t kMaxTokens = 2'000'000;
constexpr std::size_t kMaxNameBytes = 200;

bool is_digit(char32_t c) { return c >= '0' && c <= '9'; }

/// Latin and Greek letters, and the underscore.
bool is_letter(char32_t c) {
  if (c < 0x80) return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
  return c == 0xB5 || (c >= 0xC0 && c <= 0x24F && c != 0xF7) || (c >= 0x391 && c <= 0x3D6);
}

std::size_t skip_word(std::string_view text, std::size_t at) {
  for (std::size_t next = at; at < text.size(); at = next) {
    const char32_t c = next_character(text, next);
    if (!is_letter(c) && !is_digit(c)) break;
  }
  return at;
}

/// The length of a word with its indices, as in a[1][2]. Bertini lets the word go on after them.
std::size_t name_length(std::string_view text, Format format) {
  text = text.substr(0, 2 * kMaxNameBytes);
  std::size_t end = skip_word(text, 0);
  while (text.substr(end).starts_with('[')) {
    const std::size_t close = skip_word(text, end + 1);
    if (!text.substr(close).starts_with(']')) break;
    end = format == Format::bertini ? skip_word(text, close + 1) : close + 1;
  }
  return end;
}

char32_t first_character(std::string_view text) {
  std::size_t at = 0;
  return next_character(text, at);
}

std::string describe(const Token& token) {
  if (token.is_end()) return "the end of the input";
  const auto code = static_cast<unsigned>(first_character(token.text));
  if (code < ' ' || (code >= 0x7F && code < 0xA0)) {
    return fmt::format("the control character U+{:04X}; is this a text file?", code);
  }
  if (code >= 0x80 && !token.is_name()) {
    return fmt::format("'{}' (U+{:04X})", printable(token.text), code);
  }
  return fmt::format("'{}'", printable(token.text));
}

/// How to write what a sign from another notation means, or nothing.
std::string_view foreign_sign(char32_t c) {
  if (c == 0xB2 || c == 0xB3 || c == 0xB9 || (c >= 0x2070 && c <= 0x207F)) {
    return "write a power with '^', as in x^2";
  }
  if (c >= 0x2080 && c <= 0x2089) return "write an index with plain digits, as in x1";
  if (c == 0xB7 || c == 0x2022) return "write a product with '*', and a decimal point with '.'";
  if (c == 0xF7 || (c >= 0xBC && c <= 0xBE)) return "write a fraction with '/', as in 1/2";
  if (c == '[' || c == ']' || c == '{' || c == '}') return "group with ( ) only, as in 2*(x + 1)";
  if (c == '<' || c == '>' || c == 0x2264 || c == 0x2265) return "only equations can be solved";
  return {};
}

}  // namespace

Lexer::Lexer(const Source& source, Format format) : source_(&source), format_(format) {
  previous_.text = source.text().substr(0, 0);
  scan();
}

void Lexer::scan() {
  const std::string_view text = source_->text();
  const char comment = format_ == Format::bertini ? '%' : '#';
  next_ = {};
  for (bool commented = false; at_ < text.size(); ++at_) {
    const char c = text[at_];
    if (c == '\n') next_.starts_line = true;
    commented = c != '\n' && (commented || c == comment);
    if (!commented && c != ' ' && c != '\n') break;
  }
  const std::string_view rest = text.substr(at_);
  if (rest.empty()) {  // what is missing belongs right after the last token
    next_.text = previous_.text.substr(previous_.text.size());
    return;
  }
  std::size_t length = number_length(rest);
  if (length > 0) {
    next_.kind = Token::Kind::number;
  } else if (is_letter(next_character(rest, length))) {
    next_.kind = Token::Kind::name;
    length = name_length(rest, format_);
  } else {
    next_.kind = Token::Kind::sign;
    if (rest.starts_with("**") || rest.starts_with("==")) length = 2;
  }
  next_.text = rest.substr(0, length);
  at_ += length;
}

std::string_view Lexer::rest() const { return source_->text().substr(at_ - next_.text.size()); }

Token Lexer::take() {
  if (++count_ > kMaxTokens) {
    source_->fail(next_.text, fmt::format("the input has more numbers, names and signs than the "
                                          "limit {}",
                                          kMaxTokens));
  }
  if (next_.is_name() && next_.text.size() > kMaxNameBytes) {
    source_->fail(next_.text,
                  fmt::format("this name is longer than the limit of {} bytes", kMaxNameBytes));
  }
  previous_ = next_;
  scan();
  return previous_;
}

bool Lexer::accept(std::string_view word) {
  if (!next_.is(word)) return false;
  take();
  return true;
}

bool Lexer::at_decimal_comma() const {
  return next_.is(",") && previous_.is_number() &&
         previous_.text.data() + previous_.text.size() == next_.text.data() && rest().size() > 1 &&
         is_digit(static_cast<unsigned char>(rest()[1]));
}

std::string Lexer::advice() const {
  if (next_.is_end()) return {};

  if (at_decimal_comma()) {
    const auto digits = rest().substr(1, number_length(rest().substr(1)));
    return fmt::format(
        "a comma between digits is ambiguous: write {}.{} with a decimal point, no "
        "thousands separators, and ';' between equations",
        printable(previous_.text), printable(digits));
  }
  if (const auto how = foreign_sign(first_character(next_.text)); !how.empty()) {
    return fmt::format("cannot read {}: {}", describe(next_), how);
  }
  if (next_.is("%") || next_.is("#") || rest().starts_with("//")) {
    return fmt::format("a comment starts with '{}' in this format",
                       format_ == Format::bertini ? '%' : '#');
  }
  return {};
}

void Lexer::unexpected(std::string_view expected) const {
  const std::string how = advice();
  source_->fail(next_.text, how.empty()
                                ? fmt::format("expected {}, found {}", expected, describe(next_))
                                : how);
}

}  // namespace smale17::detail
