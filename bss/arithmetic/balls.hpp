// Owners of Arb's numbers and matrices. They convert to the pointers that Arb's functions take.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "bss/arithmetic/arb.hpp"

namespace bss::balls {

using detail::Owned;
using Fmpz = Owned<fmpz>;
/// A 30-bit magnitude. Arb rounds it up, except in functions named `_lower`.
using Mag = Owned<mag_struct>;
using RealBall = Owned<arb_struct>;
/// A rectangle: a real ball for each part.
using ComplexBall = Owned<acb_struct>;

/// A matrix of complex balls, zero at first. A vector is a matrix of one column.
class Balls {
 public:
  explicit Balls(std::size_t rows = 0, std::size_t columns = 1) {
    acb_mat_init(matrix_, static_cast<slong>(rows), static_cast<slong>(columns));
  }
  Balls(const Balls& other) : Balls(other.rows(), other.columns()) {
    acb_mat_set(matrix_, other.matrix_);
  }
  Balls(Balls&& other) noexcept : Balls() { acb_mat_swap(matrix_, other.matrix_); }
  Balls& operator=(Balls other) noexcept {
    acb_mat_swap(matrix_, other.matrix_);
    return *this;
  }
  ~Balls() { acb_mat_clear(matrix_); }

  std::size_t rows() const { return static_cast<std::size_t>(acb_mat_nrows(matrix_)); }
  std::size_t columns() const { return static_cast<std::size_t>(acb_mat_ncols(matrix_)); }
  acb_ptr operator()(std::size_t i, std::size_t k = 0) { return acb_mat_entry(matrix_, i, k); }
  acb_srcptr operator()(std::size_t i, std::size_t k = 0) const {
    return acb_mat_entry(matrix_, i, k);
  }
  operator acb_mat_struct*() { return matrix_; }
  operator const acb_mat_struct*() const { return matrix_; }

 private:
  acb_mat_t matrix_;
};

inline Balls product(const Balls& a, const Balls& b, long bits) {
  Balls result(a.rows(), b.columns());
  acb_mat_mul(result, a, b, bits);
  return result;
}

inline Balls difference(const Balls& a, const Balls& b, long bits) {
  Balls result(a.rows(), a.columns());
  acb_mat_sub(result, a, b, bits);
  return result;
}

inline Balls adjoint(const Balls& a) {
  Balls result(a.columns(), a.rows());
  acb_mat_conjugate_transpose(result, a);
  return result;
}

inline Balls midpoint(Balls a) {
  acb_mat_get_mid(a, a);
  return a;
}

/// An upper bound on the Frobenius norm of every matrix in `a`.
inline Mag norm_above(const Balls& a) {
  Mag result;
  acb_mat_bound_frobenius_norm(result, a);
  return result;
}

}  // namespace bss::balls
