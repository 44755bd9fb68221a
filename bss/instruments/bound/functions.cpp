#include <algorithm>
#include <cmath>

#include "bss/arithmetic/exact/history.hpp"
#include "bss/core/execute.hpp"
#include "bss/instruments/bound/expression.hpp"

namespace bss::detail {
namespace bound {
namespace {

using X = BoundNumber;
using Arguments = std::span<const X>;

constexpr long kLargestBits = 100'000;

X on_exact(Instruction instruction, const X& a, const X& b) {
  const ExactNumber second = b.exact();
  const ExactNumber result = execute<Exact>(instruction, a.exact(), second, second);
  if (arf_cmpabs_2exp_si(arb_midref(Exact::ball(result).get()), kLargestBits) > 0) {
    throw Fault("a number in it is too large");
  }
  return result;
}

template <Instruction kInstruction, class Rational>
X arithmetic(const X& a, const X& b) {
  if (!a.rational || !b.rational) return on_exact(kInstruction, a, b);
  if (kInstruction == Instruction::div && *b.rational == 0) divided_by_zero();
  return mpq_class(Rational()(*a.rational, *b.rational));
}
constexpr auto plus = arithmetic<Instruction::add, std::plus<>>;
constexpr auto minus = arithmetic<Instruction::sub, std::minus<>>;
constexpr auto times = arithmetic<Instruction::mul, std::multiplies<>>;
constexpr auto over = arithmetic<Instruction::div, std::divides<>>;
X negated(const X& x) { return minus(mpq_class(), x); }

X floor_of(const X& x) {
  mpq_class whole;
  if (x.rational) {
    mpz_fdiv_q(whole.get_num_mpz_t(), x.rational->get_num_mpz_t(), x.rational->get_den_mpz_t());
  } else {
    Exact::to_rational(Exact::floor(x.irrational), whole.get_mpq_t());
  }
  return whole;
}

/// Nothing if it would be too long.
std::optional<mpq_class> whole_power(const mpq_class& base, const mpz_class& exponent) {
  const auto length =
      std::max(mpz_sizeinbase(base.get_num_mpz_t(), 2), mpz_sizeinbase(base.get_den_mpz_t(), 2));
  if (abs(exponent) * static_cast<long>(length) > 2 * kLargestBits) return std::nullopt;
  if (base == 0 && exponent < 0) divided_by_zero();
  mpq_class power;
  mpz_pow_ui(power.get_num_mpz_t(), base.get_num_mpz_t(), mpz_get_ui(exponent.get_mpz_t()));
  mpz_pow_ui(power.get_den_mpz_t(), base.get_den_mpz_t(), mpz_get_ui(exponent.get_mpz_t()));
  return exponent < 0 ? 1 / power : power;
}

X power(const X& base, const X& exponent) {
  if (base.rational && exponent.rational && exponent.rational->get_den().fits_sint_p()) {
    const unsigned long degree = exponent.rational->get_den().get_ui();
    mpq_class root;
    if ((degree == 1 || *base.rational >= 0) &&
        mpz_root(root.get_num_mpz_t(), base.rational->get_num_mpz_t(), degree) != 0 &&
        mpz_root(root.get_den_mpz_t(), base.rational->get_den_mpz_t(), degree) != 0) {
      if (const auto found = whole_power(root, exponent.rational->get_num())) return *found;
    }
  }
  // Ties among roots and products are far easier to decide than among logarithms.
  if (exponent.rational && *exponent.rational == mpq_class(1, 2))
    return on_exact(Instruction::sqrt, base, base);
  if (exponent.rational && *exponent.rational == 2) return times(base, base);
  return on_exact(Instruction::pow, base, exponent);
}

/// The whole number k with base^k = x, if there is one.
std::optional<mpq_class> whole_logarithm(const X& x, const X& base) {
  if (!x.rational || !base.rational || *x.rational <= 0 || *base.rational <= 0) return std::nullopt;
  const auto log2_of = [](const mpq_class& q) {
    return static_cast<double>(Ball::to_double(Ball::log(Ball::from_rational(q.get_mpq_t()))));
  };
  const double k = std::round(log2_of(*x.rational) / log2_of(*base.rational));
  if (!(std::abs(k) <= kLargestBits) || whole_power(*base.rational, mpz_class(k)) != *x.rational) {
    return std::nullopt;
  }
  return mpq_class(k);
}

X logarithm(const X& x, const X& base) {
  if (const auto k = whole_logarithm(x, base)) return *k;
  return over(on_exact(Instruction::log, x, x), on_exact(Instruction::log, base, base));
}

unsigned long whole_up_to(const X& x, unsigned long most, const std::string& function) {
  if (x.rational && x.rational->get_den() == 1 && *x.rational >= 0 && *x.rational <= most) {
    return x.rational->get_num().get_ui();
  }
  throw Fault(function + " takes a whole number from 0 to " + std::to_string(most));
}

X harmonic(Arguments x) {
  Fraction sum;
  fmpq_harmonic_ui(sum.get(), whole_up_to(x[0], 1'000'000, "harmonic"));
  mpq_class value;
  fmpq_get_mpq(value.get_mpq_t(), sum.get());
  return value;
}

X binomial(Arguments x) {
  const unsigned long k = whole_up_to(x[1], 5000, "binomial");
  X product = mpq_class(1);
  for (unsigned long j = 0; j < k; ++j) {
    product = over(times(product, minus(x[0], mpq_class(j))), mpq_class(j + 1));
  }
  return product;
}

template <Instruction kInstruction>
X extreme(Arguments x) {
  X best = x[0];
  for (const X& other : x.subspan(1)) {
    if (!best.rational || !other.rational) {
      best = on_exact(kInstruction, best, other);
    } else if ((*best.rational < *other.rational) == (kInstruction == Instruction::max)) {
      best = other;
    }
  }
  return best;
}

constexpr std::array<BoundFunction, 20> kFunctions{{
    {"+", 2, 2, [](Arguments x) { return plus(x[0], x[1]); }},
    {"-", 2, 2, [](Arguments x) { return minus(x[0], x[1]); }},
    {"*", 2, 2, [](Arguments x) { return times(x[0], x[1]); }},
    {"/", 2, 2, [](Arguments x) { return over(x[0], x[1]); }},
    {"**", 2, 2, [](Arguments x) { return power(x[0], x[1]); }},
    {"//", 2, 2, [](Arguments x) { return floor_of(over(x[0], x[1])); }},
    {"%", 2, 2, [](Arguments x) { return minus(x[0], times(x[1], floor_of(over(x[0], x[1])))); }},
    {"log2", 1, 1, [](Arguments x) { return logarithm(x[0], mpq_class(2)); }},
    {"log10", 1, 1, [](Arguments x) { return logarithm(x[0], mpq_class(10)); }},
    {"log", 1, 2,
     [](Arguments x) {
       return x.size() == 2 ? logarithm(x[0], x[1]) : on_exact(Instruction::log, x[0], x[0]);
     }},
    {"exp", 1, 1, [](Arguments x) { return on_exact(Instruction::exp, x[0], x[0]); }},
    {"sqrt", 1, 1, [](Arguments x) { return power(x[0], mpq_class(1, 2)); }},
    {"floor", 1, 1, [](Arguments x) { return floor_of(x[0]); }},
    {"ceil", 1, 1, [](Arguments x) { return negated(floor_of(negated(x[0]))); }},
    {"abs", 1, 1,
     [](Arguments x) {
       return extreme<Instruction::max>(std::array{x[0], negated(x[0])});
     }},
    {"factorial", 1, 1,
     [](Arguments x) {
       return X(mpq_class(mpz_class::factorial(whole_up_to(x[0], 5000, "factorial"))));
     }},
    {"harmonic", 1, 1, harmonic},
    {"binomial", 2, 2, binomial},
    {"min", 2, 1000, extreme<Instruction::min>},
    {"max", 2, 1000, extreme<Instruction::max>},
}};

/// n**log2(7) is 7**log2(n), which is rational where n is a power of two.
std::optional<X> power_of_logarithm(const X& base, const Expression& exponent,
                                    const std::vector<mpq_class>& values) {
  const std::string_view name = exponent.function != nullptr ? exponent.function->name : "";
  if (!name.starts_with("log") || (name == "log" && exponent.operands.size() == 1))
    return std::nullopt;
  const X radix =
      name == "log" ? value_of(exponent.operands[1], values) : mpq_class(name == "log2" ? 2 : 10);
  const auto k = whole_logarithm(base, radix);
  return k ? std::optional(power(value_of(exponent.operands[0], values), *k)) : std::nullopt;
}

}  // namespace
}  // namespace bound

std::span<const BoundFunction> bound_functions() { return bound::kFunctions; }

BoundNumber value_of(const Expression& expression, const std::vector<mpq_class>& values) {
  if (expression.function == nullptr)
    return expression.name ? values[*expression.name] : expression.number;
  std::vector<BoundNumber> operands;
  operands.reserve(expression.operands.size());
  for (const Expression& operand : expression.operands)
    operands.push_back(value_of(operand, values));
  if (expression.function->name == "**") {
    if (auto found = bound::power_of_logarithm(operands[0], expression.operands[1], values))
      return *found;
  }
  return expression.function->value(operands);
}

}  // namespace bss::detail
