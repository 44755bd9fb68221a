// From the polynomials read to a dense square system.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "solver/io/formats.hpp"

namespace smale17::detail {
namespace {

void check_listed(const Source& source, const Draft& draft) {
  if (draft.choices.listed.empty()) return;
  for (const std::string& name : draft.variables) {
    if (!draft.is_listed(name)) source.fail(fmt::format("'{}' is not listed in --variables", name));
  }
  for (const std::string& name : draft.choices.listed) {
    if (std::count(draft.variables.begin(), draft.variables.end(), name) > 0) continue;
    source.fail(fmt::format(
        "--variables lists '{}', but {}", name,
        draft.declared ? "the file declares no such variable" : "it occurs in no equation"));
  }
}

const std::vector<std::string>& ordered_variables(const Draft& draft) {
  return draft.choices.listed.empty() ? draft.variables : draft.choices.listed;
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
  if (is_constant(equation)) {
    const char* what = equation.empty() ? "zero" : "constant, so nothing solves it";
    throw ShapeError(source.message(place, fmt::format("equation {} is {}", number, what)));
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

std::string size_of(const Draft& draft) {
  return fmt::format("{} in {} ({})", counted(draft.equations.size(), "equation"),
                     counted(draft.variables.size(), "variable"),
                     printable(fmt::format("{}", fmt::join(ordered_variables(draft), ", ")), 200));
}

std::size_t first_inhomogeneous(const Draft& draft) {
  const auto& all = draft.equations;
  return static_cast<std::size_t>(std::find_if_not(all.begin(), all.end(), is_homogeneous) -
                                  all.begin());
}

bool is_projective(const Draft& draft) {
  const std::size_t n = draft.equations.size();
  return draft.variables.size() == n + 1 && first_inhomogeneous(draft) == n;
}

void check_square(const Source& source, const Draft& draft) {
  const std::size_t n = draft.equations.size(), v = draft.variables.size();
  if (n == 0) source.fail("there is no equation");
  check_listed(source, draft);
  if (v == n || is_projective(draft)) return;
  std::string cause = "the system is not square: " + size_of(draft);
  if (v == n + 1) {
    cause += fmt::format(", and equation {} is not homogeneous", first_inhomogeneous(draft) + 1);
  }
  throw ShapeError(source.message(cause));
}

System assemble(const Source& source, Draft draft) {
  const std::size_t n = draft.equations.size();
  const bool projective = is_projective(draft);
  const std::vector<std::string>& variables = ordered_variables(draft);
  std::vector<std::size_t> position;
  position.reserve(variables.size());
  for (const std::string& name : draft.variables) {
    position.push_back(std::find(variables.begin(), variables.end(), name) - variables.begin());
  }
  const Shape shape = shape_of(source, draft);
  std::vector<ExactComplex> coefficients(shape.N());
  for (std::size_t i = 0; i < n; ++i) {
    for (auto& term : draft.equations[i]) {
      std::vector<int> exponents(n);
      for (const Power power : term.first) {
        const std::size_t k = position[power.variable] + (projective ? 0 : 1);
        if (k > 0) exponents[k - 1] = power.exponent;
      }
      coefficients[shape.offset(i) + shape.index(exponents)] = std::move(term.second);
    }
  }
  return {shape, std::move(coefficients), variables};
}

}  // namespace smale17::detail
