// Splits text into numbers, names and signs.
#pragma once

#include <string>
#include <string_view>

#include "solver/io/source.hpp"

namespace smale17::detail {

enum class Format { plain, phcpack, bertini, msolve };

struct Token {
  enum class Kind { end, number, name, sign };
  Kind kind = Kind::end;
  std::string_view text;  ///< A part of the source, so it also tells the place.
  bool starts_line = false;

  bool is(std::string_view word) const { return text == word; }
  bool is_name() const { return kind == Kind::name; }
  bool is_number() const { return kind == Kind::number; }
  bool is_end() const { return kind == Kind::end; }
};

/// A cursor with one token of lookahead. Any stray character is a sign, so that free text after a
/// system raises no error.
class Lexer {
 public:
  Lexer(const Source& source, Format format);

  const Source& source() const { return *source_; }
  Format format() const { return format_; }
  const Token& peek() const { return next_; }
  const Token& previous() const { return previous_; }
  /// The text from the next token on.
  std::string_view rest() const;

  /// Throws InputError past the limit on the number of tokens or on the length of a name.
  Token take();
  /// Takes the next token if it is `word`.
  bool accept(std::string_view word);

  /// Throws InputError at the next token, which is not what was `expected`. If it is a common slip,
  /// the message shows how to write it.
  [[noreturn]] void unexpected(std::string_view expected) const;
  /// True if the next token is a comma between two digits.
  bool at_decimal_comma() const;

 private:
  void scan();
  std::string advice() const;

  const Source* source_;
  Format format_;
  std::size_t at_ = 0, count_ = 0;
  Token previous_, next_;
};

}  // namespace smale17::detail
