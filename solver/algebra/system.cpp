#include "solver/algebra/system.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace smale17 {

std::vector<Integer> multinomials(const Shape& shape) {
  std::vector<Integer> result(shape.N(), 1);
  for (std::size_t i = 0; i < shape.n(); ++i) {
    Integer* row = &result[shape.offset(i)];
    for (std::size_t m = 1; m < shape.size(i); ++m) {
      const auto& node = shape.monomials()[m];
      row[m] = row[node.parent] * (shape.degree(i) - node.grade + 1) / node.exponent;
    }
  }
  return result;
}

std::vector<Rational> squared_weyl_coordinates(const System& system) {
  const auto weights = multinomials(system.shape);
  std::vector<Rational> squares;
  for (std::size_t k = 0; k < weights.size(); ++k) {
    const auto& c = system.coefficients[k];
    squares.emplace_back(c.re * c.re / weights[k]);
    squares.emplace_back(c.im * c.im / weights[k]);
  }
  return squares;
}

std::optional<std::string> lack_of_noise(const System& system) {
  auto squares = squared_weyl_coordinates(system);
  if (const auto zeros = std::count(squares.begin(), squares.end(), 0); zeros > 0) {
    return fmt::format("{} of its {} real Weyl coordinates {} zero", zeros, squares.size(),
                       zeros == 1 ? "is" : "are");
  }
  std::sort(squares.begin(), squares.end());
  if (std::adjacent_find(squares.begin(), squares.end()) != squares.end()) {
    return "two of its real Weyl coordinates have the same absolute value";
  }
  return std::nullopt;
}

std::size_t height(const ExactComplex& c) {
  std::size_t bits = 1;
  for (const mpq_srcptr q : {c.re.backend().data(), c.im.backend().data()}) {
    bits = std::max({bits, mpz_sizeinbase(mpq_numref(q), 2), mpz_sizeinbase(mpq_denref(q), 2)});
  }
  return bits;
}

std::size_t height(const System& system) {
  std::size_t bits = 1;
  for (const auto& c : system.coefficients) bits = std::max(bits, height(c));
  return bits;
}

}  // namespace smale17
