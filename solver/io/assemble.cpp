// From the polynomials read to a dense square system.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "solver/io/formats.hpp"

namespace smale17::detail {
namespace {

/// Points at a name such as xy beside a variable x or y: a product without its '*'.
std::string glued_product(const Draft& draft) {
  for (const std::string& name : draft.variables) {
    if (name.size() != 2 || name[0] < 'A' || name[1] < 'A' || name[0] > 'z' || name[1] > 'z')
      continue;
    if (draft.names.contains(name.substr(0, 1)) && draft.names.contains(name.substr(1))) {
      return fmt::format("; '{}' is one name, so for a product write {}*{}", name, name[0],
                         name[1]);
    }
  }
  return {};
}

std::string why_not_square(const Draft& draft) {
  const std::size_t n = draft.equations.size(), v = draft.variables.size();
  std::string cause = fmt::format(
      "the system is not square: {} in {} ({})", counted(n, "equation"), counted(v, "variable"),
      printable(fmt::format("{}", fmt::join(draft.variables, ", ")), 200));
  if (const std::string hint = glued_product(draft); !hint.empty()) return cause + hint;
  if (v == n + 1) {
    cause += fmt::format(", and equation {} is not homogeneous", first_inhomogeneous(draft) + 1);
  }
  return cause;
}

Shape shape_of(const Source& source, const Draft& draft) {
  std::vector<int> degrees(draft.equations.size());
  std::transform(draft.equations.begin(), draft.equations.end(), degrees.begin(),
                 [](const Polynomial& p) { return degree(p); });
  try {
    return Shape(std::move(degrees));
  } catch (const InputError& error) {
    source.fail(error.what());
  }
}

}  // namespace

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

void add_equation(const Source& source, std::string_view place, Polynomial equation, Draft& draft) {
  const std::size_t number = draft.equations.size() + 1;
  if (equation.empty()) source.fail(place, fmt::format("equation {} is zero", number));
  if (is_constant(equation)) {
    source.fail(place, fmt::format("equation {} is constant, so nothing solves it", number));
  }
  std::size_t terms = equation.size();
  for (const Polynomial& earlier : draft.equations) terms += earlier.size();
  if (terms > kMaxSize || number > kMaxVariables) {
    source.fail(place,
                fmt::format("the system is too large: with equation {}, N is past the limit {}",
                            number, kMaxSize));
  }
  draft.equations.push_back(std::move(equation));
}

std::size_t first_inhomogeneous(const Draft& draft) {
  for (std::size_t i = 0; i < draft.equations.size(); ++i) {
    const int d = degree(draft.equations[i]);
    for (const auto& term : draft.equations[i]) {
      if (degree(term.first) != d) return i;
    }
  }
  return draft.equations.size();
}

System assemble(const Source& source, Draft draft) {
  const std::size_t n = draft.equations.size();
  if (n == 0) source.fail("there is no equation");
  const bool projective = draft.variables.size() == n + 1 && first_inhomogeneous(draft) == n;
  if (!projective && draft.variables.size() != n) source.fail(why_not_square(draft));

  const Shape shape = shape_of(source, draft);
  std::vector<ExactComplex> coefficients(shape.N());
  for (std::size_t i = 0; i < n; ++i) {
    for (auto& term : draft.equations[i]) {
      std::vector<int> exponents(n);
      for (const Power power : term.first) {
        const std::size_t k = power.variable + (projective ? 0 : 1);
        if (k > 0) exponents[k - 1] = power.exponent;
      }
      coefficients[shape.offset(i) + shape.index(exponents)] = std::move(term.second);
    }
  }
  return {shape, std::move(coefficients), std::move(draft.variables)};
}

}  // namespace smale17::detail
