#include <numeric>
#include <valarray>

#include "solver/run/search/search.hpp"

namespace smale17::detail {
namespace {

/// Added to the normal equations, it leaves alone a scale that the coefficients do not fix.
constexpr double kScaleDamping = 0x1p-20;

/// A number for each term, equation by equation.
using ByTerm = std::vector<std::vector<double>>;

/// Mᵀy, where row m of M holds the exponents of term m, less their mean over its equation.
std::valarray<double> transposed(const SparseSystem& system, const ByTerm& y) {
  std::valarray<double> sums(system.shape.n() + 1);
  for (std::size_t i = 0; i < y.size(); ++i) {
    const double mean =
        std::accumulate(y[i].begin(), y[i].end(), 0.0) / static_cast<double>(y[i].size());
    for (std::size_t m = 0; m < y[i].size(); ++m) {
      for (const Factor x : system.equations[i][m].factors) {
        sums[x.variable] += x.exponent * (y[i][m] - mean);
      }
    }
  }
  sums[0] = 0;  // x₀ keeps its scale
  return sums;
}

template <class Value>
ByTerm by_term(const SparseSystem& system, Value value) {
  ByTerm all;
  for (const Form& form : system.equations) {
    std::transform(form.begin(), form.end(), std::back_inserter(all.emplace_back()), value);
  }
  return all;
}

/// The v that minimises ‖log₂|c| + Mv‖, by conjugate gradients.
std::vector<long> least_squares(const SparseSystem& system, const ByTerm& sizes) {
  const auto dot = [](const auto& a, const auto& b) {
    return std::inner_product(begin(a), end(a), begin(b), 0.0);
  };
  std::valarray<double> residual = transposed(system, sizes), direction = residual;
  std::valarray<double> v(residual.size());
  const auto along_direction = [&](const Term& term) {
    double sum = 0;
    for (const Factor x : term.factors) sum += x.exponent * direction[x.variable];
    return sum;
  };
  double length = dot(residual, residual);
  for (std::size_t step = 0; step < 4 * v.size() && length > 0x1p-40; ++step) {
    std::valarray<double> image = transposed(system, by_term(system, along_direction));
    image += kScaleDamping * direction;
    const double stride = length / dot(direction, image);
    v -= stride * direction;
    residual -= stride * image;
    const double before = std::exchange(length, dot(residual, residual));
    direction = residual + length / before * direction;
  }
  std::vector<long> shifts(v.size());
  std::transform(begin(v), end(v), shifts.begin(), [](double x) {
    constexpr double kMostShift = 0x1p20;  // as many bits as a coefficient may have
    return std::lround(std::clamp(x, -kMostShift, kMostShift));
  });
  return shifts;
}

}  // namespace

Balance balance_of(const SparseSystem& system) {
  const ByTerm sizes =
      by_term(system, [](const Term& term) { return log2_size(term.coefficient); });
  Balance balance{least_squares(system, sizes), std::vector<long>(sizes.size())};
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    std::vector<long> scaled;
    for (std::size_t m = 0; m < sizes[i].size(); ++m) {
      scaled.push_back(std::lround(sizes[i][m]) + balance.shift(i, system.equations[i][m].factors));
    }
    if (scaled.empty()) continue;
    const auto [least, largest] = std::minmax_element(scaled.begin(), scaled.end());
    balance.equations[i] = -*largest;
    balance.range = std::max(balance.range, *largest - *least);
  }
  // Expanded, (x + a)^D has terms of D log₂(2a + 1) bits at a root, and a height of D log₂(a + 1).
  // At a low degree steps are cheap, so its paths can afford to find their precision by doubling.
  constexpr long kMostBitsADegree = 8;
  const long h = static_cast<long>(height(system)), D = system.shape.D();
  balance.cancellation = std::min(h + std::min(h, D), kMostBitsADegree * D);
  return balance;
}

}  // namespace smale17::detail
