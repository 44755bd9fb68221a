// Uncounted numbers and textbook methods, for values that owe nothing to the code under test.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <random>
#include <vector>

#include "bss/arithmetic/double.hpp"
#include "solver/algebra/shape.hpp"
#include "solver/algebra/vector.hpp"

namespace plain {

using Number = std::complex<long double>;
using Vector = std::vector<Number>;
using Matrix = std::vector<Vector>;
using Counted = smale17::Vector<bss::Double>;

/// In [0,1). The distributions of <random> differ between libraries.
inline double uniform(std::mt19937_64& random) {
  return static_cast<double>(random() >> 11U) * 0x1p-53;
}

inline Vector random_vector(std::mt19937_64& random, std::size_t size) {
  Vector x(size);
  for (Number& entry : x) entry = Number{2 * uniform(random) - 1, 2 * uniform(random) - 1};
  return x;
}

inline Number dot(const Vector& x, const Vector& y) {
  Number sum;
  for (std::size_t k = 0; k < x.size(); ++k) sum += x[k] * std::conj(y[k]);
  return sum;
}

inline long double norm(const Vector& x) { return std::sqrt(dot(x, x).real()); }

inline Vector unit(Vector x) {
  const long double size = norm(x);
  for (Number& entry : x) entry /= size;
  return x;
}

inline long double distance(Vector x, const Vector& y) {
  if (x.size() != y.size()) return INFINITY;
  for (std::size_t k = 0; k < x.size(); ++k) x[k] -= y[k];
  return norm(x);
}

inline bss::Complex<bss::Double> in(const Number& x) {
  return {bss::load<bss::Double>(static_cast<double>(x.real())),
          bss::load<bss::Double>(static_cast<double>(x.imag()))};
}

inline Counted in(const Vector& x) {
  Counted result;
  for (const Number& entry : x) result.push_back(in(entry));
  return result;
}

template <bss::Scalar A>
double out(const bss::Real<A>& x) {
  return A::to_double(read_out(x));
}

template <bss::Scalar A>
Number out(const bss::Complex<A>& x) {
  return {out(x.re), out(x.im)};
}

template <bss::Scalar A>
Vector out(const smale17::Vector<A>& x) {
  Vector result;
  for (const auto& entry : x) result.push_back(out(entry));
  return result;
}

/// Gauss–Jordan with partial pivoting.
inline Vector solve(Matrix a, Vector b) {
  for (std::size_t k = 0; k < b.size(); ++k) {
    std::size_t pivot = k;
    for (std::size_t i = k; i < b.size(); ++i) {
      if (std::abs(a[i][k]) > std::abs(a[pivot][k])) pivot = i;
    }
    std::swap(a[k], a[pivot]);
    std::swap(b[k], b[pivot]);
    for (std::size_t i = 0; i < b.size(); ++i) {
      if (i == k) continue;
      const Number factor = a[i][k] / a[k][k];
      for (std::size_t j = k; j < b.size(); ++j) a[i][j] -= factor * a[k][j];
      b[i] -= factor * b[k];
    }
  }
  for (std::size_t k = 0; k < b.size(); ++k) b[k] /= a[k][k];
  return b;
}

/// XᴴX, from the columns of X.
inline Matrix gram(const Matrix& columns) {
  Matrix g(columns.size());
  for (std::size_t i = 0; i < g.size(); ++i) {
    for (const Vector& column : columns) g[i].push_back(dot(column, columns[i]));
  }
  return g;
}

/// The norm of a positive semidefinite matrix, as the limit of tr(M^p)^(1/p) with p = 2^k.
inline double largest_eigenvalue(Matrix m) {
  long double log_norm = 0;
  for (int k = 0; k < 56; ++k, m = gram(m)) {
    long double trace = 0;
    for (std::size_t i = 0; i < m.size(); ++i) trace += m[i][i].real();
    if (trace == 0) return 0;
    log_norm += std::ldexp(std::log(trace), -k);
    for (Vector& row : m) {
      for (Number& entry : row) entry /= trace;
    }
  }
  return static_cast<double>(std::exp(log_norm));
}

/// Every (a₀,…,aₙ) of sum d, in descending lexicographic order.
inline std::vector<std::vector<int>> exponents(std::size_t n, int d) {
  if (n == 0) return {{d}};
  std::vector<std::vector<int>> all;
  for (int first = d; first >= 0; --first) {
    for (std::vector<int>& rest : exponents(n - 1, d - first)) {
      rest.insert(rest.begin(), first);
      all.push_back(rest);
    }
  }
  return all;
}

inline long double weyl_weight(const std::vector<int>& a) {
  long double log_square = 0;
  int d = 0;
  for (const int e : a) {
    log_square -= std::lgamma(e + 1.0L);
    d += e;
  }
  return std::exp((log_square + std::lgamma(d + 1.0L)) / 2);
}

struct Jet {
  Vector value;
  Matrix jacobian;
};

/// Term by term, from Weyl coordinates.
inline Jet evaluate(const smale17::Shape& shape, const Vector& f, const Vector& z) {
  const auto monomial = [&](const std::vector<int>& a) {
    Number product = 1;
    for (std::size_t k = 0; k < z.size(); ++k) {
      for (int p = 0; p < a[k]; ++p) product *= z[k];
    }
    return product;
  };
  Jet jet{Vector(shape.n()), Matrix(shape.n(), Vector(z.size()))};
  std::size_t m = 0;
  for (std::size_t i = 0; i < shape.n(); ++i) {
    for (std::vector<int>& a : exponents(shape.n(), shape.degree(i))) {
      const Number c = f[m++] * weyl_weight(a);
      jet.value[i] += c * monomial(a);
      for (std::size_t k = 0; k < z.size(); ++k) {
        const long double power = a[k]--;
        jet.jacobian[i][k] += power * c * monomial(a);
        ++a[k];
      }
    }
  }
  return jet;
}

/// [J; zᴴ]
inline Matrix bordered(Matrix jacobian, Vector z) {
  for (Number& entry : z) entry = std::conj(entry);
  jacobian.push_back(z);
  return jacobian;
}

/// The first columns of a⁻¹, one for each scale and multiplied by it.
inline Matrix inverse_columns(const Matrix& a, const std::vector<long double>& scales) {
  Matrix columns;
  for (std::size_t k = 0; k < scales.size(); ++k) {
    Vector b(a.size());
    b[k] = scales[k];
    columns.push_back(solve(a, b));
  }
  return columns;
}

}  // namespace plain
