// The tree of a bound, and its value.
#pragma once

#include <gmpxx.h>

#include <set>
#include <span>
#include <vector>

#include "bss/arithmetic/exact.hpp"

namespace bss::detail {

/// A rational where that is known, since those need no proof.
struct BoundNumber {
  BoundNumber(mpq_class q) : rational(std::move(q)) {}
  BoundNumber(ExactNumber x) : irrational(std::move(x)) {}
  ExactNumber exact() const {
    return rational ? Exact::from_rational(rational->get_mpq_t()) : irrational;
  }

  std::optional<mpq_class> rational;
  ExactNumber irrational;
};

struct BoundFunction {
  std::string_view name;
  std::size_t least, most;  ///< Of its arguments.
  BoundNumber (*value)(std::span<const BoundNumber>);
};
/// The operators are among them, by their signs.
std::span<const BoundFunction> bound_functions();

/// A call, a name or a number.
struct Expression {
  const BoundFunction* function = nullptr;
  std::vector<Expression> operands{};
  std::optional<std::size_t> name{};
  mpq_class number{};
};

/// In Python's syntax, with ^ for ** too. Throws std::invalid_argument.
Expression parse_expression(std::string_view text, const std::vector<std::string>& names,
                            std::set<std::size_t>& used);

/// Throws a Fault where it has no value.
BoundNumber value_of(const Expression& expression, const std::vector<mpq_class>& values);

}  // namespace bss::detail
