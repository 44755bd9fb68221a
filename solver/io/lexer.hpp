// Splits text into numbers, names and signs.
#pragma once

#include <fmt/format.h>

#include <utility>

#include "solver/io/source.hpp"
#include "solver/io/spelling.hpp"

namespace smale17::detail {

enum class Syntax { plain, phcpack, bertini, msolve };

struct Token {
  enum class Kind { end, number, name, sign, superscript };
  Kind kind = Kind::end;
  std::string_view text;  ///< A part of the source, so it also tells the place.
  std::string_view word;  ///< What it stands for: "*" for "·", "1/2" for "½", and mostly `text`.
  bool starts_line = false;
  bool spaced = false;  ///< Whether a space or a line end comes before it.

  bool is(std::string_view other) const { return word == other; }
  bool is_any(std::initializer_list<std::string_view> words) const {
    return is_one_of(word, words);
  }
  bool is_name() const { return kind == Kind::name; }
  bool is_number() const { return kind == Kind::number; }
  bool is_end() const { return kind == Kind::end; }
  bool is_power() const { return is("^") || kind == Kind::superscript; }
  bool opens() const { return is_any({"(", "[", "{"}); }
  bool closes() const { return is_any({")", "]", "}"}); }
  /// Whether a factor starts with it.
  bool is_operand() const { return is_name() || is_number() || opens() || is("\\frac"); }
  /// What closes this bracket or quotation mark.
  std::string_view closer() const;
};

/// A cursor with one token of lookahead; a copy looks further. Any stray character is a sign, so
/// that free text after a system raises no error.
class Lexer {
 public:
  Lexer(const Source& source, Syntax format);

  const Source& source() const { return *source_; }
  Syntax format() const { return format_; }
  const Token& peek() const { return next_; }
  const Token& previous() const { return previous_; }
  /// A copy that has taken `count` more tokens.
  Lexer ahead(int count = 1) const;
  bool at_line_end() const { return next_.starts_line || next_.is_end(); }
  /// The text from the next token on.
  std::string_view rest() const { return source_->text().substr(at_ - next_.text.size()); }
  /// The text from `first` to the last token taken, fit for a message.
  std::string since(const Token& first) const;

  /// Throws InputError past the limit on the number of tokens or on the length of a name.
  Token take();
  /// Takes the next token if it is `word`.
  bool accept(std::string_view word);

  /// The cause, after the place of `token`.
  template <class... Args>
  std::string message(const Token& token, fmt::format_string<Args...> cause, Args&&... args) const {
    return source_->message(token.text, fmt::format(cause, std::forward<Args>(args)...));
  }
  /// Throws InputError with that message.
  template <class... Args>
  [[noreturn]] void fail(const Token& token, fmt::format_string<Args...> cause,
                         Args&&... args) const {
    throw InputError(message(token, cause, std::forward<Args>(args)...));
  }
  /// Throws InputError at the next token, which is not what was `expected`. If it is a common slip,
  /// the message shows how to write it.
  [[noreturn]] void unexpected(std::string_view expected) const;
  /// True if the next token is a comma between two digits.
  bool at_decimal_comma() const;
  /// True if that comma can also be read as part of one number, as in 1,5 or 1,234.5.
  bool at_comma_in_number() const;

 private:
  void skip_blanks();
  void scan();

  const Source* source_;
  Syntax format_;
  std::size_t at_ = 0, count_ = 0;
  Token previous_, next_;
};

/// What stands between the bracket at a lexer and its partner.
struct Bracket {
  /// Looks at no more than `most` tokens.
  explicit Bracket(const Lexer& lexer, std::size_t most = SIZE_MAX);

  Lexer after;        ///< Past the partner, if `closed`.
  std::string inner;  ///< Fit for a message.
  bool closed = false;
  // Outside inner brackets:
  bool separated = false;        ///< It holds a ',' or ';'.
  bool holds_equations = false;  ///< It holds one of those, or a '='.
  /// It is closed, and holds no operator but a first sign: an argument, an index or a label.
  bool bare = false;
  bool numeric = true;  ///< It holds no name.
};

}  // namespace smale17::detail
