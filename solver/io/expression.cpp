// The grammar of polynomials, which all formats share.

#include "solver/io/leaves.hpp"

namespace smale17::detail {
namespace {

constexpr std::size_t kLongestLabel = 4;  // tokens

/// Recursive descent that expands as it goes. Only brackets recurse.
class Parser {
 public:
  Parser(Lexer& lexer, Draft& draft, Setting setting)
      : lexer_(lexer),
        draft_(draft),
        ring_(draft.expander),
        field_(ring_, draft.divisors),
        setting_(setting) {}

  Equation equation() {
    try {
      if (lexer_.format() == Syntax::bertini) return {sum().top, false};
      if (at_call({"Eq", "Equality"})) {
        lexer_.take();
        const Token open = enter();
        Quotient left = sum();
        if (lexer_.accept(",")) subtract(left, sum());
        leave(open);
        return {std::move(left.top), true};
      }
      refuse_label_at_start();
      Quotient left = sum();
      if (!lexer_.accept("=")) return {std::move(left.top), false};
      subtract(left, sum());
      if (lexer_.peek().is("=")) {
        lexer_.fail(lexer_.peek(),
                    "this is a second '=': put ';' between equations, and write a = b = c "
                    "as two equations: a = b; b = c");
      }
      return {std::move(left.top), true};
    } catch (const LimitError& error) {
      lexer_.fail(lexer_.previous(), "{}", error.what());
    }
  }

 private:
  bool at_next_equation() const {
    return setting_.ends_at_line_end && !draft_.choices.joins_signed_lines && depth_ == 0 &&
           lexer_.peek().starts_line;
  }
  bool at_sign() const { return lexer_.peek().is_any({"+", "-"}); }
  bool at_call(std::initializer_list<std::string_view> names) const {
    if (!lexer_.peek().is_any(names) || draft_.is_value(lexer_.peek().text)) return false;
    const Lexer next = lexer_.ahead();
    return next.peek().opens() && !next.peek().starts_line;
  }
  /// A factor with no sign before it. At the start of a line, a separator is more likely missing.
  bool at_juxtaposed() const {
    const Token& next = lexer_.peek();
    return next.is_operand() && !next.starts_line &&
           !(next.spaced && next.is_any({"and", "or", "of", "for", "in", "if", "mod", "modulo",
                                         "over", "when", "where", "with"}));
  }

  void subtract(Quotient& left, Quotient right) {
    ring_.negate(right.top);
    field_.add(left, std::move(right));
  }

  Quotient sum() {
    Quotient result = product();
    while (at_sign() && !at_next_equation()) field_.add(result, product());
    return result;
  }

  Quotient product() {
    Token dividend = lexer_.peek();  // where the last factor that is no divisor starts
    Quotient result = signed_power();
    Integer denominator = 1;
    for (Token division;;) {  // the sign before the last factor, if that was a divisor
      const Token sign = lexer_.peek();
      const bool divides = sign.is_any({"/", "//"});
      if (divides || sign.is("*")) {
        check_sign(division);
        lexer_.take();
      } else if (at_juxtaposed()) {
        check_juxtaposition();
        if (!division.is_end()) check_divisor(dividend, division);
      } else {
        break;
      }
      if (!divides) dividend = lexer_.peek();
      field_.multiply(result, denominator,
                      divides ? reciprocal(sign, &Parser::signed_power) : signed_power());
      division = divides ? sign : Token();
    }
    ring_.divide(result.top, denominator);
    return result;
  }

  /// Refuses a dot that may be a decimal point, and a // that is not Julia's fraction.
  void check_sign(const Token& division) {
    const Token &left = lexer_.previous(), &sign = lexer_.peek();
    if (sign.text == "*" || sign.text == "/") return;
    const Token right = lexer_.ahead().peek();
    if (sign.is("//")) {
      if (sign.starts_line || !(right.is_number() || right.is_any({"(", "-"}))) {
        unexpected(lexer_, "an operator");
      }
      if (!division.is_end()) lexer_.fail(sign, "a/b//c is ambiguous: write (a/b)/c or a/(b/c)");
      if (sign.spaced) {
        draft_.notes.try_emplace(
            "//", "'//' is read as exact division, as in Julia; a comment starts with '#'");
      }
    } else if (sign.text == "·" && is_count(left.text) && right.is_number() && !sign.spaced &&
               !right.spaced && !lexer_.ahead(2).peek().is_power()) {
      lexer_.fail(sign,
                  "a dot between digits is ambiguous: write {0}*{1} for a product, or "
                  "{0}.{1} for a decimal point",
                  printable(left.text), printable(right.text));
    }
  }

  void check_juxtaposition() {
    const Token &left = lexer_.previous(), &right = lexer_.peek();
    if (right.is_number() || (right.is("\\frac") && left.is_number())) {
      lexer_.fail(right, "{}", advise_on_number(lexer_));
    }
    if (left.is_name() && right.is_name() && is_function(left.text) &&
        !draft_.is_listed(left.text)) {
      lexer_.fail(left,
                  "'{0} {1}' is a function call, which is not polynomial; if {0} is a "
                  "variable, write {0}*{1}",
                  left.text, printable(right.text));
    }
    if (right.opens()) {
      const Bracket bracket(lexer_, kLongestLabel);
      if (lexer_.ahead().peek().is("mod")) unexpected(lexer_.ahead(), "an operator");
      if (may_be_label(bracket) && (right.spaced || bracket.numeric)) {
        refuse_label(right, bracket, "'*' before it");
      }
    }
    draft_.juxtaposes = true;
  }

  void check_divisor(const Token& dividend, const Token& division) {
    const Token& right = lexer_.peek();
    if (setting_.mathematica && right.spaced) {
      draft_.notes.try_emplace("divisor", "a/b c is read as (a/b)*c, as in Mathematica");
      return;
    }
    const std::string divisor(trim(lexer_.since(division).substr(division.text.size())));
    const std::string_view top(dividend.text.data(), division.text.data());
    std::string factor = right.is_name() ? printable(right.text) : "(...)";
    if (right.is_any({"j", "im"}) && draft_.is_unit(right.text, lexer_.format())) factor = "I";
    lexer_.fail(right,
                "a product after a division is ambiguous: write {0}/{1}*{2} or {0}/({1}*{2})",
                printable(trim(top)), divisor, factor);
  }

  static bool may_be_label(const Bracket& bracket) {
    return bracket.bare && !bracket.separated && !bracket.inner.starts_with('-');
  }

  /// "(2) x - y = 1" numbers an equation more often than it doubles x.
  void refuse_label_at_start() const {
    if (!lexer_.peek().opens()) return;
    const Bracket bracket(lexer_, kLongestLabel);
    const Token& next = bracket.after.peek();
    if (may_be_label(bracket) && next.is_operand() && !next.starts_line &&
        (next.spaced || bracket.numeric)) {
      refuse_label(lexer_.peek(), bracket, "'*' after it");
    }
  }

  [[noreturn]] void refuse_label(const Token& open, const Bracket& bracket,
                                 std::string_view sign) const {
    lexer_.fail(
        open, "'{}{}{}' is ambiguous: if it is a label, leave it out; if it is a factor, write {}",
        open.word, bracket.inner, open.closer(), sign);
  }

  /// 1 over what `read` reads next.
  Quotient reciprocal(const Token& sign, Quotient (Parser::*read)()) {
    const Token first = lexer_.peek();
    Quotient divisor = field_.factored([&] { return (this->*read)(); });
    const std::string text = is_constant(divisor) ? "" : lexer_.since(first);
    return inverse(std::move(divisor), sign, text);
  }

  Quotient inverse(Quotient divisor, const Token& sign, const std::string& text) {
    if (divisor.top.empty()) lexer_.fail(sign, "division by zero");
    if (!is_constant(divisor) && lexer_.format() == Syntax::bertini) {
      lexer_.fail(sign,
                  "division by a variable is not read in Bertini's format: give the equations as "
                  "plain text, where it is");
    }
    return field_.inverse(std::move(divisor), printable(text));
  }

  bool take_signs() {
    bool minus = false;
    while (at_sign()) minus ^= lexer_.take().is("-");
    return minus;
  }

  Quotient signed_power() {
    const bool minus = take_signs();
    const Token first = lexer_.peek();
    Quotient result = atom();
    if (lexer_.peek().is_power()) {
      const std::string base = lexer_.since(first);
      const Token start = lexer_.accept("^") ? lexer_.peek() : lexer_.take();
      result = power(std::move(result), base, exponent(start), start);
      if (lexer_.peek().is_power()) {
        lexer_.fail(lexer_.peek(), "a^b^c is ambiguous: write (a^b)^c or a^(b^c)");
      }
    }
    if (minus) ring_.negate(result.top);
    return result;
  }

  Quotient exponent(const Token& start) {
    if (start.kind == Token::Kind::superscript && !lexer_.previous().is("^")) {
      const std::string digits = lowered(start.text);
      if (!is_decimal(digits)) lexer_.fail(start, "an exponent must be a whole number, as in x^2");
      return constant({ring_.meter().decimal(digits), 0});
    }
    const bool minus = take_signs();
    Quotient value = atom();
    if (minus) ring_.negate(value.top);
    return value;
  }

  Quotient power(Quotient base, const std::string& text, const Quotient& exponent,
                 const Token& start) {
    if (exponent.top.empty() && is_constant(exponent)) return constant({1, 0});
    const ExactComplex k = is_constant(exponent) ? exponent.top.begin()->second : ExactComplex{};
    if (!is_constant(exponent) || !k.im.is_zero()) {
      lexer_.fail(start, "an exponent must be a whole number, as in x^2");
    }
    const bool negative = k.re < 0;
    if (denominator(k.re) != 1) {
      lexer_.fail(start, "an exponent must be a whole number. For this power {}",
                  advise_on_root(negative ? "1/" + text : text, abs(numerator(k.re)),
                                 denominator(k.re), draft_));
    }
    const long limit = is_constant(base) ? kMaxExponent : kMaxDegree;
    if (abs(k.re) > limit) {
      lexer_.fail(start, "the {} is past the limit {}", limit == kMaxDegree ? "degree" : "exponent",
                  limit);
    }
    return field_.power(negative ? inverse(std::move(base), start, text) : std::move(base),
                        std::labs(numerator(k.re).convert_to<long>()));
  }

  Token enter() {
    if (!lexer_.peek().opens()) unexpected(lexer_, "a number, a variable or '('");
    const Token open = lexer_.take();
    if (++depth_ > kMaxNesting) {
      lexer_.fail(open, "the nesting of brackets is past the limit {}", kMaxNesting);
    }
    return open;
  }

  void leave(const Token& open) {
    if (lexer_.peek().is_end() || lexer_.peek().is(";")) {
      lexer_.fail(open, "this '{}' has no matching '{}'", open.word, open.closer());
    }
    if (!lexer_.accept(open.closer())) {
      unexpected(lexer_, fmt::format("an operator or '{}'", open.closer()));
    }
    --depth_;
  }

  Quotient group() {
    const Lexer start = lexer_;
    const Token open = enter();
    Quotient inner = sum();
    if (lexer_.peek().is(",")) {
      if (const std::string advice = advise_on_pair(start); !advice.empty())
        lexer_.fail(open, "{}", advice);
    }
    leave(open);
    return inner;
  }

  Quotient atom() {
    ring_.meter().spend(400);
    if (lexer_.peek().is_number()) return read_number(lexer_, draft_);
    if (at_call({"Integer"})) {
      lexer_.take();
    } else if (at_call({"Rational", "Fraction", "complex", "Complex", "ComplexF64", "cmplx",
                        "CMPLX", "dcmplx", "DCMPLX", "pow", "Pow", "Power"})) {
      return call();
    } else if (lexer_.peek().is_name()) {
      return read_name(lexer_, draft_);
    } else if (lexer_.accept("%i")) {
      return constant({0, 1});
    } else if (lexer_.accept("\\frac")) {
      const Token sign = lexer_.previous();
      Quotient top = group();
      return field_.times(std::move(top), reciprocal(sign, &Parser::group));
    }
    return group();
  }

  /// A function of two arguments that other programs print for a number or a power.
  Quotient call() {
    const Token name = lexer_.take(), open = enter(), first = lexer_.peek();
    Quotient a = sum();
    const std::string text = lexer_.since(first);
    if (!lexer_.accept(",")) unexpected(lexer_, "',' and a second argument");
    const Token second = lexer_.peek();
    const bool divides = name.is_any({"Rational", "Fraction"});
    Quotient b = divides ? reciprocal(second, &Parser::sum) : sum();
    leave(open);
    if (divides) return field_.times(std::move(a), std::move(b));
    if (name.is_any({"pow", "Pow", "Power"})) {
      return power(std::move(a), "(" + text + ")", b, second);
    }
    field_.add(a, field_.times(std::move(b), constant({0, 1})));
    return a;
  }

  Lexer& lexer_;
  Draft& draft_;
  Expander& ring_;
  Fractions field_;
  Setting setting_;
  int depth_ = 0;
};

}  // namespace

Equation read_equation(Lexer& lexer, Draft& draft, Setting setting) {
  return Parser(lexer, draft, setting).equation();
}

}  // namespace smale17::detail
