#include "solver/io/lexer.hpp"

namespace smale17::detail {
namespace {

constexpr std::size_t kMaxTokens = 2'000'000;

/// Signs of several characters, or from other notations, and what each stands for. An empty word is
/// a space.
// clang-format off
constexpr std::pair<std::string_view, std::string_view> kSigns[] = {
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

const std::pair<std::string_view, std::string_view>* sign_at(std::string_view text) {
  for (const auto& sign : kSigns) {
    if (sign.first[0] != text[0] || !text.starts_with(sign.first)) continue;
    const bool is_command = sign.first[0] == '\\' && is_letter(sign.first.back());  // not \cdots
    if (!is_command || !is_letter(first_character(text.substr(sign.first.size())))) return &sign;
  }
  return nullptr;
}

/// The length of Fortran's '&' or a backslash at the end of a line, with the start of the next.
std::size_t continuation_length(std::string_view text) {
  if (text[0] != '&' && text[0] != '\\') return 0;
  const std::size_t end = text.find_first_not_of(' ', 1);
  if (end == std::string_view::npos || text[end] != '\n') return 0;
  const std::size_t next = text.find_first_not_of(' ', end + 1);
  return text[0] == '&' && next != std::string_view::npos && text[next] == '&' ? next + 1 : end + 1;
}

bool is_margin_mark(std::string_view text) {
  return text.starts_with("@ ") ||
         (text[0] == '&' && !text.starts_with("&&") && !text.starts_with("&="));
}

/// The length of a command of LaTeX that only lays a formula out, or 0.
std::size_t markup_length(std::string_view text) {
  if (text[0] != '\\') return 0;
  if (text.starts_with("\\begin{") || text.starts_with("\\end{")) {
    const std::size_t close = text.substr(0, 20).find('}');
    return close == std::string_view::npos ? 0 : close + 1;
  }
  const auto* sign = sign_at(text);
  return sign != nullptr && sign->second.empty() ? sign->first.size() : 0;
}

}  // namespace

std::string_view Token::closer() const {
  return is("(") ? ")" : is("[") ? "]" : is("{") ? "}" : is("<") ? ">" : word;
}

Lexer::Lexer(const Source& source, Syntax format) : source_(&source), format_(format) {
  previous_.text = source.text().substr(0, 0);
  scan();
}

void Lexer::skip_blanks() {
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

void Lexer::scan() {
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

std::string Lexer::since(const Token& first) const {
  const char* end = std::max(first.text.data(), previous_.text.data() + previous_.text.size());
  return printable(std::string_view(first.text.data(), end), 60);
}

Lexer Lexer::ahead(int count) const {
  Lexer copy = *this;
  while (count-- > 0) copy.take();
  return copy;
}

Token Lexer::take() {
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

bool Lexer::accept(std::string_view word) {
  if (!next_.is(word)) return false;
  take();
  return true;
}

bool Lexer::at_decimal_comma() const {
  return next_.text == "," && previous_.is_number() && !next_.spaced &&
         is_digit(first_character(rest().substr(1)));
}

bool Lexer::at_comma_in_number() const {
  if (!at_decimal_comma()) return false;
  const std::string_view left = previous_.text, right = rest().substr(1);
  const std::size_t digits = std::min(right.find_first_not_of("0123456789"), right.size());
  if (right.substr(digits).starts_with('.')) return is_count(left) && digits == 3;
  return is_count(left) || (left.size() > 4 && left.find('.') == left.size() - 4);  // 1.234,5
}

Bracket::Bracket(const Lexer& lexer, std::size_t most) : after(lexer) {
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

}  // namespace smale17::detail
