// Exact systems and points for the tests of this folder.
#pragma once

#include <doctest/doctest.h>

#include <random>
#include <string>
#include <vector>

#include "solver/io/read.hpp"
#include "solver/verify/certificate.hpp"

namespace test {

using smale17::ExactComplex;
using smale17::ExactPoint;
using smale17::Integer;
using smale17::Rational;

inline Rational ten_to(int exponent) {
  const Rational power(Integer(pow(Integer(10), static_cast<unsigned>(std::abs(exponent)))));
  return exponent < 0 ? Rational(1 / power) : power;
}

inline ExactPoint real_point(const std::vector<Rational>& coordinates) {
  ExactPoint z;
  for (const auto& x : coordinates) z.push_back({x, 0});
  return z;
}

inline smale17::Certificate certify(const std::vector<std::string>& equations, const ExactPoint& z,
                                    int digits = 0,
                                    smale17::Scaling scaling = smale17::Scaling::given) {
  return smale17::certify(smale17::parse_equations(equations), z, {scaling, digits, {}});
}

inline ExactComplex times(const ExactComplex& a, const ExactComplex& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

inline Rational squared(const ExactComplex& a) { return a.re * a.re + a.im * a.im; }

/// A point of the unit square's grid of spacing 1/1000, with no part zero.
inline ExactComplex random_complex(std::mt19937& random) {
  const auto part = [&] { return Rational(2 * static_cast<int>(random() % 1000) - 999, 1000); };
  return {part(), part()};
}

/// A random system, whose constant terms are chosen so that a random point is a root.
struct Planted {
  smale17::System f;
  ExactPoint zeta;

  Planted(const smale17::Shape& shape, std::mt19937& random)
      : f{shape, {}, std::vector<std::string>(shape.n(), "x")}, zeta{{1, 0}} {
    const int size = 1 + static_cast<int>(random() % 3);  // So that the chart varies.
    for (std::size_t k = 0; k < shape.n(); ++k) {
      zeta.push_back(times(random_complex(random), {size, 0}));
    }
    ExactPoint monomials{{1, 0}};
    for (std::size_t m = 1; m < shape.monomials().size(); ++m) {
      const auto& node = shape.monomials()[m];
      monomials.push_back(times(monomials[node.parent], zeta[node.variable]));
    }
    f.coefficients.resize(shape.N());
    for (std::size_t i = 0; i < shape.n(); ++i) {
      ExactComplex* row = &f.coefficients[shape.offset(i)];
      for (std::size_t m = 1; m < shape.size(i); ++m) {
        row[m] = random_complex(random);
        const ExactComplex term = times(row[m], monomials[m]);
        row[0] = {row[0].re - term.re, row[0].im - term.im};
      }
    }
  }
};

}  // namespace test
