// Input as clean text, and messages that point into it.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "solver/algebra/error.hpp"

namespace smale17::detail {

inline constexpr std::size_t kMaxBytes = std::size_t{64} << 20;

/// The character at `text[at]`, moving `at` past it. A byte that is not UTF-8 is read as Latin-1.
char32_t next_character(std::string_view text, std::size_t& at);

/// `text` as valid UTF-8 without control characters, cut after `limit` characters.
std::string printable(std::string_view text, std::size_t limit = 40);

/// A file name fit for a message.
inline std::string printable_origin(std::string_view origin) { return printable(origin, 4096); }

/// `text` without blanks at its ends.
std::string_view trim(std::string_view text);

/// Removes the first line from `text` and returns it, trimmed.
std::string_view take_line(std::string_view& text);

/// Input decoded to UTF-8, with '\n' for every line end, ' ' for every space and '-' for every
/// minus.
class Source {
 public:
  Source(std::string_view bytes, const std::string& origin);

  std::string_view text() const { return text_; }

  /// The line, from 1, where `place`, a part of text(), starts.
  std::size_t line_of(std::string_view place) const;
  /// `cause` after the origin, and the line and column of `place`.
  std::string message(std::string_view place, const std::string& cause) const;
  std::string message(const std::string& cause) const { return origin_ + ": " + cause; }

  /// Throws InputError with that message.
  [[noreturn]] void fail(std::string_view place, const std::string& cause) const {
    throw InputError(message(place, cause));
  }
  /// Throws InputError about the input as a whole.
  [[noreturn]] void fail(const std::string& cause) const { throw InputError(message(cause)); }

 private:
  std::string text_, origin_;
};

}  // namespace smale17::detail
