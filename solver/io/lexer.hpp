// Splits text into numbers, names and signs.
#pragma once

#include <fmt/format.h>

#include <utility>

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
  std::string_view closer() const {
    return is("(") ? ")" : is("[") ? "]" : is("{") ? "}" : is("<") ? ">" : word;
  }
};

inline constexpr std::size_t kMaxTokens = 2'000'000;

/// Signs of several characters, or from other notations, and what each stands for. An empty word is
/// a space.
// clang-format off
inline constexpr std::pair<std::string_view, std::string_view> kSigns[] = {
    {"**", "^"}, {"==", "="}, {"//", "//"}, {":=", ":="}, {"&&", ","}, {"~", "="},
    // MATLAB
    {".^", "^"}, {".*", "*"}, {"./", "/"},
    // LaTeX
    {"&=", "="}, {"\\\\", ","}, {"\\{", "{"}, {"\\}", "}"}, {"\\,", ""}, {"\\!", ""}, {"\\ ", ""},
    {"$$", "$"}, {"\\left", ""}, {"\\right", ""}, {"\\cdot", "*"}, {"\\times", "*"},
    {"\\frac", "\\frac"}, {"\\dfrac", "\\frac"}, {"\\tfrac", "\\frac"},
    // Mathematica
    {"\\[Equal]", "="}, {"\uF431", "="}, {"⩵", "="},
    // Print. U+2062 is the invisible times sign of MathML.
    {"·", "*"}, {"•", "*"}, {"∙", "*"}, {"\u2062", "*"}, {"÷", "/"}, {"∕", "/"}, {"⁄", "/"},
    {"∧", ","}, {"⟨", "<"}, {"⟩", ">"}, {"“", "\""}, {"”", "\""}, {"‘", "'"}, {"’", "'"},
    {"½", "1/2"}, {"⅓", "1/3"}, {"⅔", "2/3"}, {"¼", "1/4"}, {"¾", "3/4"}, {"⅕", "1/5"},
    {"⅙", "1/6"}, {"⅛", "1/8"}};
// clang-format on

inline const std::pair<std::string_view, std::string_view>* sign_at(std::string_view text) {
  for (const auto& sign : kSigns) {
    if (sign.first[0] != text[0] || !text.starts_with(sign.first)) continue;
    const bool is_command = sign.first[0] == '\\' && is_letter(sign.first.back());  // not \cdots
    if (!is_command || !is_letter(first_character(text.substr(sign.first.size())))) return &sign;
  }
  return nullptr;
}

/// The length of Fortran's '&' or a backslash at the end of a line, with the start of the next.
inline std::size_t continuation_length(std::string_view text) {
  if (text[0] != '&' && text[0] != '\\') return 0;
  const std::size_t end = text.find_first_not_of(' ', 1);
  if (end == std::string_view::npos || text[end] != '\n') return 0;
  const std::size_t next = text.find_first_not_of(' ', end + 1);
  return text[0] == '&' && next != std::string_view::npos && text[next] == '&' ? next + 1 : end + 1;
}

inline bool is_margin_mark(std::string_view text) {
  return text.starts_with("@ ") ||
         (text[0] == '&' && !text.starts_with("&&") && !text.starts_with("&="));
}

/// The length of a command of LaTeX that only lays a formula out, or 0.
inline std::size_t markup_length(std::string_view text) {
  if (text[0] != '\\') return 0;
  if (text.starts_with("\\begin{") || text.starts_with("\\end{")) {
    const std::size_t close = text.substr(0, 20).find('}');
    return close == std::string_view::npos ? 0 : close + 1;
  }
  const auto* sign = sign_at(text);
  return sign != nullptr && sign->second.empty() ? sign->first.size() : 0;
}

/// A cursor with one token of lookahead; a copy looks further. Any stray character is a sign, so
/// that free text after a system raises no error.
class Lexer {
 public:
  Lexer(const Source& source, Syntax format) : source_(&source), format_(format) {
    previous_.text = source.text().substr(0, 0);
    scan();
  }

  const Source& source() const { return *source_; }
  Syntax format() const { return format_; }
  const Token& peek() const { return next_; }
  const Token& previous() const { return previous_; }

  /// A copy that has taken `count` more tokens.
  Lexer ahead(int count = 1) const {
    Lexer copy = *this;
    while (count-- > 0) copy.take();
    return copy;
  }

  bool at_line_end() const { return next_.starts_line || next_.is_end(); }
  /// The text from the next token on.
  std::string_view rest() const { return source_->text().substr(at_ - next_.text.size()); }

  /// The text from `first` to the last token taken, fit for a message.
  std::string since(const Token& first) const {
    const char* end = std::max(first.text.data(), previous_.text.data() + previous_.text.size());
    return printable(std::string_view(first.text.data(), end), 60);
  }

  /// Throws InputError past the limit on the number of tokens or on the length of a name.
  Token take() {
    // A product of powers counts once, so that the most terms fit in any number of variables.
    const bool joins = next_.is_any({"*", "^"}) && previous_.is_operand();
    const bool is_joined = next_.is_operand() && previous_.is_any({"*", "^"}) && !next_.opens();
    if (!joins && !is_joined && ++count_ > kMaxTokens) {
      fail(next_, "the input has more terms, brackets and signs than the limit {}", kMaxTokens);
    }
    if (next_.is_name() && next_.text.size() > kMaxNameBytes) {
      fail(next_, "this name is longer than the limit of {} bytes", kMaxNameBytes);
    }
    previous_ = next_;
    scan();
    return previous_;
  }

  /// Takes the next token if it is `word`.
  bool accept(std::string_view word) {
    if (!next_.is(word)) return false;
    take();
    return true;
  }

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

  /// True if the next token is a comma between two digits.
  bool at_decimal_comma() const {
    return next_.text == "," && previous_.is_number() && !next_.spaced &&
           is_digit(first_character(rest().substr(1)));
  }

  /// True if that comma can also be read as part of one number, as in 1,5 or 1,234.5.
  bool at_comma_in_number() const {
    if (!at_decimal_comma()) return false;
    const std::string_view left = previous_.text, right = rest().substr(1);
    const std::size_t digits = std::min(right.find_first_not_of("0123456789"), right.size());
    if (right.substr(digits).starts_with('.')) return is_count(left) && digits == 3;
    return is_count(left) || (left.size() > 4 && left.find('.') == left.size() - 4);  // 1.234,5
  }

 private:
  void skip_blanks() {
    const std::string_view text = source_->text();
    const char comment = format_ == Syntax::bertini ? '%' : '#';
    while (at_ < text.size()) {
      const char c = text[at_];
      if (c == '\n') next_.starts_line = true;
      if (c == ' ' || c == '\n') {
        ++at_;
      } else if (c == comment) {
        at_ = std::min(text.find('\n', at_), text.size());
      } else if (const std::size_t length = continuation_length(text.substr(at_)); length > 0) {
        at_ += length;
      } else if ((next_.starts_line || count_ == 0) && is_margin_mark(text.substr(at_))) {
        // It continues the line, as in Fortran's fixed form. But LaTeX aligns equations with '&'.
        ++at_;
        next_.starts_line = c == '&' && trim(text.substr(at_, 80)).find_first_of("+-*/") != 0;
      } else if (const std::size_t markup = markup_length(text.substr(at_)); markup > 0) {
        at_ += markup;
      } else {
        return;
      }
      next_.spaced = true;
    }
  }

  void scan() {
    next_ = {};
    skip_blanks();
    const std::string_view rest = source_->text().substr(at_);
    if (rest.empty()) {  // what is missing belongs right after the last token
      next_.text = previous_.text.substr(previous_.text.size());
      return;
    }
    std::size_t length = 0;
    const char32_t first = next_character(rest, length);
    next_.kind = Token::Kind::sign;
    if (const std::size_t numeral = numeral_length(rest); numeral > 0) {
      next_.kind = Token::Kind::number;
      length = numeral;
    } else if (is_letter(first)) {
      next_.kind = Token::Kind::name;
      length = name_length(rest, format_ == Syntax::bertini);
    } else if (const std::size_t greek = greek_length(rest); greek > 0) {
      next_.kind = Token::Kind::name;
      length = greek;
    } else if (const std::size_t raised = superscript_length(rest); raised > 0) {
      next_.kind = Token::Kind::superscript;
      length = raised;
    } else if (const auto* sign = sign_at(rest)) {
      length = sign->first.size();
      next_.word = sign->second;
      if (is_digit(first_character(sign->second))) next_.kind = Token::Kind::number;
    } else if (rest.starts_with("%i") && name_length(rest.substr(1), false) == 1) {
      length = 2;  // Maxima's √−1
    }
    next_.text = rest.substr(0, length);
    if (next_.word.empty()) next_.word = next_.text;
    at_ += length;
  }

  const Source* source_;
  Syntax format_;
  std::size_t at_ = 0, count_ = 0;
  Token previous_, next_;
};

/// What stands between the bracket at a lexer and its partner.
struct Bracket {
  /// Looks at no more than `most` tokens.
  explicit Bracket(const Lexer& lexer, std::size_t most = SIZE_MAX) : after(lexer) {
    const std::string_view closer = after.take().closer();
    const Token first = after.peek();
    bool operates = false;
    for (std::size_t depth = 0, count = 0; !after.peek().is_end() && count < most; ++count) {
      const Token token = after.peek();
      if (depth == 0 && (token.is(closer) || token.closes())) {
        inner = after.since(first);
        closed = after.take().is(closer);
        bare = closed && !operates;
        return;
      }
      after.take();
      if (token.opens()) ++depth;
      if (token.closes()) --depth;
      separated |= depth == 0 && token.is_any({",", ";"});
      holds_equations |= depth == 0 && token.is_any({",", ";", "="});
      numeric &= !token.is_name();
      operates |= !token.is_name() && !token.is_number() && !token.is(",") &&
                  !(count == 0 && token.is_any({"+", "-"}));
    }
  }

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
