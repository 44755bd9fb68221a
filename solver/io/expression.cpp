#include "solver/io/expression.hpp"

#include <fmt/format.h>

namespace smale17::detail {
namespace {

bool is_power_sign(const Token& token) { return token.is("^") || token.is("**"); }

/// Recursive descent that expands as it goes. Only brackets recurse.
class Parser {
 public:
  Parser(Lexer& lexer, Draft& draft, LineEnd line_end)
      : lexer_(lexer), draft_(draft), ring_(draft.expander), line_end_(line_end) {}

  Polynomial equation() {
    try {
      Polynomial left = sum();
      if (lexer_.format() != Format::bertini && (lexer_.accept("=") || lexer_.accept("=="))) {
        Polynomial right = sum();
        ring_.negate(right);
        ring_.add(left, std::move(right));
        if (lexer_.peek().is("="))
          fail(lexer_.peek(), "write a = b = c as two equations: a = b; b = c");
      }
      return left;
    } catch (const LimitError& error) {
      fail(lexer_.previous(), error.what());
    }
  }

 private:
  [[noreturn]] void fail(const Token& token, const std::string& cause) const {
    lexer_.source().fail(token.text, cause);
  }

  bool at_next_equation() const {
    return line_end_ == LineEnd::ends_equation && depth_ == 0 && lexer_.peek().starts_line;
  }
  bool at_sign() const { return lexer_.peek().is("+") || lexer_.peek().is("-"); }

  Polynomial sum() {
    Polynomial result = product();
    while (at_sign() && !at_next_equation()) ring_.add(result, product());
    return result;
  }

  Polynomial product() {
    Polynomial result = signed_power();
    Integer denominator = 1;
    while (lexer_.peek().is("*") || lexer_.peek().is("/")) {
      const Token sign = lexer_.take();
      Polynomial factor = signed_power();
      ring_.multiply(result, denominator, sign.is("*") ? std::move(factor) : inverse(factor, sign));
    }
    ring_.divide(result, denominator);
    refuse_juxtaposition();
    return result;
  }

  Polynomial inverse(const Polynomial& divisor, const Token& sign) {
    if (divisor.empty()) fail(sign, "division by zero");
    if (!is_constant(divisor)) {
      fail(sign,
           "division by a variable is not polynomial: multiply the equation by the divisor, "
           "as in x - 2*y for x/y - 2");
    }
    return constant(ring_.meter().inverse(divisor.begin()->second));
  }

  bool take_signs() {
    bool minus = false;
    while (at_sign()) minus ^= lexer_.take().is("-");
    return minus;
  }

  Polynomial signed_power() {
    const bool minus = take_signs();
    Polynomial result = atom();
    if (is_power_sign(lexer_.peek())) {
      lexer_.take();
      const long k = exponent(is_constant(result) ? kMaxExponent : kMaxDegree);
      if (is_power_sign(lexer_.peek())) {
        fail(lexer_.peek(), "a^b^c is ambiguous: write (a^b)^c or a^(b^c)");
      }
      result = ring_.power(std::move(result), k);
    }
    if (minus) ring_.negate(result);
    return result;
  }

  long exponent(long limit) {
    const Token start = lexer_.peek();
    const bool minus = take_signs();
    const Polynomial value = atom();
    if (value.empty()) return 0;
    const ExactComplex& k = value.begin()->second;
    if (!is_constant(value)) fail(start, "an exponent must be a whole number, as in x^2");
    if (!k.im.is_zero() || denominator(k.re) != 1) {
      fail(start,
           "an exponent must be a whole number: for x^(1/2), write y and add the equation "
           "y^2 = x");
    }
    if (minus != (k.re < 0)) {
      fail(start,
           "an exponent cannot be negative: write 1e-3 or 1/10^3 for 10^-3, and multiply "
           "the equation by x to clear x^-1");
    }
    if (abs(k.re) > limit) {
      fail(start, fmt::format("the {} is past the limit {}",
                              limit == kMaxDegree ? "degree" : "exponent", limit));
    }
    return std::labs(numerator(k.re).convert_to<long>());
  }

  Polynomial atom() {
    ring_.meter().spend(400);
    if (lexer_.peek().is_number()) return constant({ring_.meter().decimal(lexer_.take().text), 0});
    if (lexer_.peek().is_name()) return value_of(lexer_.take());
    if (!lexer_.peek().is("(")) lexer_.unexpected("a number, a variable or '('");
    const Token open = lexer_.take();
    if (++depth_ > kMaxNesting) {
      fail(open, fmt::format("the nesting of brackets is past the limit {}", kMaxNesting));
    }
    Polynomial inner = sum();
    if (lexer_.peek().is_end() || lexer_.peek().is(";")) fail(open, "this '(' has no matching ')'");
    if (!lexer_.accept(")")) lexer_.unexpected("an operator or ')'");
    --depth_;
    return inner;
  }

  Polynomial value_of(const Token& name) {
    if (is_imaginary_unit(name.text, lexer_.format())) return constant({0, 1});
    if (const auto known = draft_.names.find(name.text); known != draft_.names.end()) {
      return ring_.copy(known->second);
    }
    if (lexer_.peek().is("(") && !lexer_.peek().starts_line) {
      fail(name, fmt::format("'{0}(...)' is a function call, which is not polynomial; for a "
                             "product write {0}*(...)",
                             name.text));
    }
    // `x - pi` would otherwise pass for a form in two variables.
    if ((name.is("pi") || name.is("Pi") || name.is("PI") || name.is("π")) &&
        (lexer_.format() == Format::plain || lexer_.format() == Format::bertini)) {
      fail(name, fmt::format("'{}' is not an exact number: write its digits, as in 3.14159, or "
                             "give the variable another name",
                             name.text));
    }
    if (draft_.declared) {
      fail(name, fmt::format("'{}' is not a declared variable{}", name.text,
                             lexer_.format() == Format::bertini
                                 ? ", and has no value yet (the imaginary unit is I)"
                                 : ""));
    }
    declare_variable(lexer_, name, draft_);
    return variable(draft_.variables.size() - 1);
  }

  void refuse_juxtaposition() const {
    const Token &left = lexer_.previous(), &right = lexer_.peek();
    if (!right.is_name() && !right.is_number() && !right.is("(")) return;
    if (right.starts_line && depth_ == 0) return;  // the format knows which separator it lacks
    const std::string a = left.is(")") ? "(...)" : printable(left.text);
    const std::string b = right.is("(") ? "(...)" : printable(right.text);
    fail(right, fmt::format("an operator is missing: for a product write {}*{}{}", a, b,
                            left.is_number() && right.is_number()
                                ? "; a number has one point at most, and no spaces"
                                : ""));
  }

  Lexer& lexer_;
  Draft& draft_;
  Expander& ring_;
  LineEnd line_end_;
  int depth_ = 0;
};

}  // namespace

void declare_variable(const Lexer& lexer, const Token& name, Draft& draft) {
  if (draft.variables.size() == kMaxVariables) {
    lexer.source().fail(name.text,
                        fmt::format("the system is too large: with more than {} variables, "
                                    "N is past the limit {}",
                                    kMaxVariables, kMaxSize));
  }
  if (!draft.names.emplace(name.text, variable(draft.variables.size())).second) {
    lexer.source().fail(name.text, fmt::format("'{}' is declared twice", name.text));
  }
  draft.variables.emplace_back(name.text);
}

bool is_imaginary_unit(std::string_view name, Format format) {
  return format != Format::msolve && (name == "I" || (name == "i" && format != Format::bertini));
}

Polynomial read_polynomial(Lexer& lexer, Draft& draft, LineEnd line_end) {
  return Parser(lexer, draft, line_end).equation();
}

}  // namespace smale17::detail
