// Vectors and matrices of counted complex numbers.
#pragma once

#include <span>

#include "bss/core/complex.hpp"
#include "solver/algebra/root.hpp"

namespace smale17 {

using bss::Complex;
using bss::Real;
using bss::Test;

template <bss::Arithmetic A>
using Vector = std::vector<Complex<A>>;

template <bss::Arithmetic A>
class Matrix {
 public:
  Matrix(std::size_t rows, std::size_t columns)
      : rows_(rows), columns_(columns), entries_(rows * columns) {}

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  std::span<Complex<A>> operator[](std::size_t i) { return {&entries_[i * columns_], columns_}; }
  std::span<const Complex<A>> operator[](std::size_t i) const {
    return {&entries_[i * columns_], columns_};
  }

 private:
  std::size_t rows_, columns_;
  Vector<A> entries_;
};

// These take any nonempty sequence of Complex<A>.

/// Σ xₖ·conj(yₖ).
auto inner_product(const auto& x, const auto& y) {
  auto sum = times_conj(x[0], y[0]);
  for (std::size_t k = 1; k < x.size(); ++k) sum += times_conj(x[k], y[k]);
  return sum;
}

auto real_inner_product(const auto& x, const auto& y) {
  auto sum = real_product(x[0], y[0]);
  for (std::size_t k = 1; k < x.size(); ++k) sum += real_product(x[k], y[k]);
  return sum;
}

auto norm_squared(const auto& x) { return real_inner_product(x, x); }

/// w^d for d ≥ 1, by repeated squaring.
template <class Number>
Number raised(const Number& w, unsigned d) {
  if (d == 1) return w;
  const Number half = raised(w, d / 2);
  return d % 2 == 0 ? half * half : half * half * w;
}

void for_each_part(auto& x, auto visit) {
  for (auto& entry : x) {
    visit(entry.re);
    visit(entry.im);
  }
}

void normalise(auto&& x) {
  const auto scale = 1 / square_root(norm_squared(x));
  for (auto& entry : x) entry = scale * entry;
}

}  // namespace smale17
