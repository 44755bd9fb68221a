#include <algorithm>
#include <cctype>
#include <limits>

#include "bss/core/decimal.hpp"
#include "bss/instruments/bound/expression.hpp"

namespace bss::detail {
namespace {

class Parser {
 public:
  Parser(std::string_view text, const std::vector<std::string>& names, std::set<std::size_t>& used)
      : rest_(text), names_(names), used_(used) {}

  Expression whole() {
    Expression all = sum();
    if (!takes("") || !rest_.empty()) no_formula();
    return all;
  }

 private:
  static constexpr int kDeepest = 200;

  Expression sum() { return chain({"+", "-"}, &Parser::product); }
  Expression product() { return chain({"*", "//", "/", "%"}, &Parser::signed_power); }

  Expression chain(std::initializer_list<std::string_view> signs, Expression (Parser::*operand)()) {
    for (Expression left = (this->*operand)();;) {
      const auto* sign = std::find_if(signs.begin(), signs.end(), [&](auto s) { return takes(s); });
      if (sign == signs.end()) return left;
      left = call(*sign, std::move(left), (this->*operand)());
    }
  }

  Expression signed_power() {
    if (++depth_ > kDeepest) no_formula();
    Expression x = takes("-")   ? call("-", {}, signed_power())
                   : takes("+") ? signed_power()
                                : power();
    --depth_;
    return x;
  }

  Expression power() {
    Expression base = atom();
    return takes("**") || takes("^") ? call("**", std::move(base), signed_power()) : base;
  }

  Expression atom() {
    if (takes("(")) return closed(sum());
    const std::string word = next_word();
    if (word.empty()) no_formula();
    if (is_number(word)) return number(word);
    if (takes("(")) return named_call(word);
    const auto name = std::find(names_.begin(), names_.end(), word);
    if (name == names_.end()) {
      std::string known;
      for (const std::string& one : names_) known += (known.empty() ? "" : ", ") + one;
      throw std::invalid_argument(word + " is not among the sizes and notes: " + known);
    }
    return {.name = *used_.insert(name - names_.begin()).first};
  }

  Expression number(std::string word) {
    if ((word.back() == 'e' || word.back() == 'E') &&
        (rest_.starts_with('-') || rest_.starts_with('+'))) {
      word += rest_[0];
      rest_.remove_prefix(1);
      word += next_word();
    }
    std::erase(word, '_');
    const mpq_class value = parse_decimal(word);
    if (value > std::numeric_limits<double>::max())
      throw std::invalid_argument(word + " is too large");
    return {.number = value};
  }

  Expression named_call(const std::string& name) {
    if (name == "O")
      throw std::invalid_argument("counts cannot refute an O(...). Give it a constant");
    Expression made{&function(name)};
    do {
      made.operands.push_back(sum());
    } while (takes(","));
    if (made.operands.size() < made.function->least || made.operands.size() > made.function->most) {
      throw std::invalid_argument(name + " has the wrong number of arguments");
    }
    return closed(std::move(made));
  }

  static const BoundFunction& function(std::string_view name) {
    std::string known;
    for (const BoundFunction& one : bound_functions()) {
      if (one.name == name) return one;
      known += ' ' + std::string(one.name);
    }
    throw std::invalid_argument(std::string(name) +
                                " is not allowed. There are numbers, sizes and" + known);
  }

  static Expression call(std::string_view sign, Expression left, Expression right) {
    Expression made{&function(sign)};
    made.operands.push_back(std::move(left));
    made.operands.push_back(std::move(right));
    return made;
  }

  Expression closed(Expression inner) {
    if (!takes(")")) no_formula();
    return inner;
  }

  static bool is_number(std::string_view word) { return word.find_first_of("0123456789.") == 0; }

  /// A name, or a number up to the sign of its exponent. Bytes past ASCII are letters.
  std::string next_word() {
    const auto is_part = [number = is_number(rest_)](unsigned char c) {
      return std::isalnum(c) != 0 || c == '_' || c >= 0x80 || (number && c == '.');
    };
    std::string word(rest_.begin(), std::find_if_not(rest_.begin(), rest_.end(), is_part));
    rest_.remove_prefix(word.size());
    return word;
  }

  bool takes(std::string_view sign) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r\n"), rest_.size()));
    if (!rest_.starts_with(sign)) return false;
    rest_.remove_prefix(sign.size());
    return true;
  }

  [[noreturn]] void no_formula() const {
    throw std::invalid_argument("it is no formula. Write it as '2*" + names_.at(0) + "**3/3' is");
  }

  std::string_view rest_;
  const std::vector<std::string>& names_;
  std::set<std::size_t>& used_;
  int depth_ = 0;
};

}  // namespace

Expression parse_expression(std::string_view text, const std::vector<std::string>& names,
                            std::set<std::size_t>& used) {
  return Parser(text, names, used).whole();
}

}  // namespace bss::detail
