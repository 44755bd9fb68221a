// Norms, distances and the condition number. The paths are in root_path.cpp and all_roots.cpp.
#include "solver/verify/reference.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "solver/algebra/error.hpp"
#include "solver/verify/float_system.hpp"

namespace smale17::detail::verify {
namespace {

void check_size(const Vector& x, std::size_t size) {
  if (x.size() == size) return;
  throw InputError(fmt::format("a vector has {} entries where {} are needed", x.size(), size));
}

Vector divided(Vector x, double length) {
  if (length == 0 || !std::isfinite(length)) throw InputError("a vector is zero or not finite");
  for (auto& c : x) c /= length;
  return x;
}

}  // namespace

double norm(const Vector& x) {
  double largest = 0, sum = 0;  // Scaled, so that no square overflows or vanishes.
  for (const auto& c : x) {
    if (!std::isfinite(c.real()) || !std::isfinite(c.imag())) return HUGE_VAL;
    largest = std::max({largest, std::abs(c.real()), std::abs(c.imag())});
  }
  if (largest == 0) return 0;
  for (const auto& c : x) sum += std::norm(c / largest);
  return largest * std::sqrt(sum);
}

std::complex<double> inner(const Vector& x, const Vector& y) {
  std::complex<double> sum;
  for (std::size_t k = 0; k < x.size(); ++k) sum += std::conj(x[k]) * y[k];
  return sum;
}

Vector combination(std::complex<double> a, const Vector& x, std::complex<double> b,
                   const Vector& y) {
  Vector result(x.size());
  for (std::size_t k = 0; k < x.size(); ++k) result[k] = a * x[k] + b * y[k];
  return result;
}

Vector unit(const Vector& x, std::size_t size) {
  check_size(x, size);
  return divided(x, norm(x));
}

Vector unit_system(const Shape& shape, const Vector& f) {
  return divided(f, norm(reference::weyl_coordinates(shape, f)));
}

}  // namespace smale17::detail::verify

namespace smale17::reference {

using namespace detail::verify;

Vector weyl_coordinates(const Shape& shape, const Vector& f) {
  check_size(f, shape.N());
  Vector result = f;
  for (std::size_t i = 0; i < shape.n(); ++i) {
    std::vector<double> weights(shape.size(i), 1);  // √(d!/(a₀!…aₙ!))
    for (std::size_t m = 1; m < weights.size(); ++m) {
      const auto& node = shape.monomials()[m];
      weights[m] =
          weights[node.parent] * std::sqrt((shape.degree(i) - node.grade + 1.0) / node.exponent);
      result[shape.offset(i) + m] /= weights[m];
    }
  }
  return result;
}

double spherical_distance(const Vector& x, const Vector& y) {
  const Vector u = unit(x, x.size()), v = unit(y, x.size());
  return 2 * std::atan2(norm(combination(1, u, -1, v)), norm(combination(1, u, 1, v)));
}

double projective_distance(const Vector& x, const Vector& y) {
  const Vector u = unit(x, x.size()), v = unit(y, x.size());
  const auto cosine = inner(u, v);
  return std::atan2(norm(combination(1, v, -cosine, u)), std::abs(cosine));
}

double residual(const Shape& shape, const Vector& f, const Vector& z) {
  return norm(values(shape, unit_system(shape, f), unit(z, shape.n() + 1)));
}

double condition_number(const Shape& shape, const Vector& f, const Vector& z) {
  return inverse_norm(shape, unit_system(shape, f), unit(z, shape.n() + 1));
}

double kahan_bound(const Shape& shape, const Vector& f, const Vector& z) {
  return tridiagonal_norm(shape, unit_system(shape, f), unit(z, shape.n() + 1));
}

}  // namespace smale17::reference
