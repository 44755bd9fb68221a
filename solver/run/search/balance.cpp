#include "solver/run/search/balance.hpp"

#include <algorithm>
#include <cmath>

#include "solver/verify/balls.hpp"

namespace smale17::detail {
namespace {

struct SizedTerm {
  std::size_t index;           // among the N coefficients
  std::vector<int> exponents;  // of x₀…xₙ
  double log2_size;
};

std::vector<SizedTerm> terms_of(const System& system, std::size_t i) {
  const Shape& shape = system.shape;
  std::vector<SizedTerm> terms;
  for (std::size_t m = 0; m < shape.size(i); ++m) {
    const ExactComplex& c = system.coefficients[shape.offset(i) + m];
    if (c == ExactComplex{}) continue;
    terms.push_back({shape.offset(i) + m, shape.exponents(m, shape.degree(i)), log2_size(c)});
  }
  return terms;
}

/// The v that minimises Σ (log₂|c| + a·v − the mean of that over the equation)².
std::vector<long> variable_shifts(const std::vector<std::vector<SizedTerm>>& equations) {
  const std::size_t n = equations.size();
  std::vector<double> normal(n * n);
  std::vector<double> right(n);
  for (const std::vector<SizedTerm>& terms : equations) {
    std::vector<double> mean(n);
    for (const SizedTerm& term : terms) {
      for (std::size_t k = 0; k < n; ++k) {
        mean[k] += term.exponents[k + 1] / static_cast<double>(terms.size());
      }
    }
    for (const SizedTerm& term : terms) {
      for (std::size_t j = 0; j < n; ++j) {
        const double a = term.exponents[j + 1] - mean[j];
        right[j] -= a * term.log2_size;
        for (std::size_t k = 0; k < n; ++k)
          normal[j * n + k] += a * (term.exponents[k + 1] - mean[k]);
      }
    }
  }
  verify::Balls matrix(n, n);
  verify::Balls column(n);
  for (std::size_t j = 0; j < n; ++j) {
    normal[j * n + j] += kScaleDamping;
    acb_set_d(column(j), right[j]);
    for (std::size_t k = 0; k < n; ++k) acb_set_d(matrix(j, k), normal[j * n + k]);
  }
  std::vector<long> shifts(n + 1);
  verify::Balls v(n);
  if (acb_mat_approx_solve(v, matrix, column, 64) == 0) return shifts;
  for (std::size_t k = 0; k < n; ++k) {
    shifts[k + 1] = std::lround(arf_get_d(arb_midref(acb_realref(v(k))), ARF_RND_NEAR));
  }
  return shifts;
}

}  // namespace

Balance balance_of(const System& system) {
  std::vector<std::vector<SizedTerm>> equations;
  for (std::size_t i = 0; i < system.shape.n(); ++i) equations.push_back(terms_of(system, i));
  Balance balance{variable_shifts(equations), std::vector<long>(equations.size())};
  const std::vector<long> shifts = balance.shifts(system.shape);
  for (std::size_t i = 0; i < equations.size(); ++i) {
    std::vector<long> sizes;
    for (const SizedTerm& term : equations[i]) {
      sizes.push_back(std::lround(term.log2_size) + shifts[term.index]);
    }
    balance.fit_equation(i, sizes);
  }
  return balance;
}

}  // namespace smale17::detail
