// Weyl coordinates: those in which the monomials, suitably weighted, are an orthonormal basis.
#pragma once

#include "solver/algebra/system.hpp"
#include "solver/algebra/vector.hpp"

namespace smale17 {

/// √(d!/(a₀!…aₙ!)) for each of the N coefficients, in O(N) operations.
template <bss::Arithmetic A>
std::vector<Real<A>> weyl_weights(const Shape& shape) {
  std::vector<Real<A>> weights(shape.N(), 1);
  for (std::size_t i = 0; i < shape.n(); ++i) {
    const std::span row(&weights[shape.offset(i)], shape.size(i));
    for (std::size_t m = 1; m < row.size(); ++m) {
      const auto& node = shape.monomials()[m];
      row[m] = row[node.parent] * (shape.degree(i) - node.grade + 1) / node.exponent;
    }
    for (std::size_t m = 1; m < row.size(); ++m) row[m] = square_root(row[m]);
  }
  return weights;
}

/// Input: rounds q into the machine.
template <bss::Scalar A>
Real<A> load(const Rational& q) {
  return bss::load<A>(A::from_rational(q.backend().data()));
}

/// The system as a point of the sphere S(H).
template <bss::Scalar A>
Vector<A> on_sphere(const System& system, const std::vector<Real<A>>& weights,
                    Scaling scaling = Scaling::given) {
  const Shape& shape = system.shape;
  Vector<A> f(shape.N());
  for (std::size_t k = 0; k < f.size(); ++k) {
    const ExactComplex& c = system.coefficients[k];
    f[k] = Complex<A>{load<A>(c.re), load<A>(c.im)} / weights[k];
  }
  if (scaling == Scaling::unit_equations) {
    for (std::size_t i = 0; i < shape.n(); ++i) {
      normalise(std::span(&f[shape.offset(i)], shape.size(i)));
    }
  }
  normalise(f);
  return f;
}

}  // namespace smale17
