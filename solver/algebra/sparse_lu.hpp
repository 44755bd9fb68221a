// Gaussian elimination that spends nothing on the zeros of a sparse Jacobian.
#pragma once

#include <algorithm>
#include <numeric>

#include "solver/algebra/sparse_evaluate.hpp"

namespace smale17 {

/// Solves J w = b for an n × (n+1) matrix J, with one chosen coordinate of w zero. A band of width
/// k takes O(n k²) operations, and a full matrix O(n³).
///
/// Where the zeros fill in depends on the pivots. So, unlike Lq, it branches on its data: it runs
/// on no lanes, and its count varies.
template <bss::Scalar A>
class SparseLu {
 public:
  /// Keeps a reference to `support`, which tells where J may be nonzero.
  explicit SparseLu(const Support& support)
      : support_(support),
        n_(support.n()),
        entries_(n_, n_ + 1),
        filled_(n_ * (n_ + 1)),
        rows_(n_),
        columns_(n_ + 1),
        order_(n_ + 1),
        eliminated_(n_ + 1),
        used_(n_),
        pivots_(n_) {
    clear();
    // A crowded column, such as that of x₀, would fill every row if it came early.
    const std::size_t crowd = std::max<std::size_t>(16, n_ / 4);
    std::iota(order_.begin(), order_.end(), 0);
    std::stable_partition(order_.begin(), order_.end(),
                          [&](std::size_t k) { return k > 0 && columns_[k].size() <= crowd; });
  }

  /// Sets J to zero.
  void clear() {
    for (auto& column : columns_) column.clear();
    for (std::size_t i = 0; i < n_; ++i) {
      for (const std::size_t k : rows_[i]) {
        entries_[i][k] = {};
        filled_[i * (n_ + 1) + k] = 0;
      }
      rows_[i].clear();
      for (const std::size_t k : support_.columns(i)) fill(i, k);
    }
  }

  /// J, to be filled after `clear` and before `factor`, which overwrites it.
  Matrix<A>& matrix() { return entries_; }

  /// Whether J without column `chart` is invertible. If not, `solve` must not be called.
  bool factor(std::size_t chart) {
    chart_ = chart;
    std::fill(eliminated_.begin(), eliminated_.end(), 0);
    std::fill(used_.begin(), used_.end(), 0);
    eliminated_[chart] = 1;
    auto pivot = pivots_.begin();
    for (const std::size_t k : order_) {
      if (k == chart) continue;
      if (!choose(k, *pivot)) return false;
      eliminate(*pivot++);
    }
    return true;
  }

  /// Overwrites b.
  void solve(Vector<A>& b, Vector<A>& w) const {
    for (const Pivot& pivot : pivots_) {
      for (const std::size_t i : pivot.below) b[i] -= entries_[i][pivot.column] * b[pivot.row];
    }
    w[chart_] = {};
    for (auto pivot = pivots_.rbegin(); pivot != pivots_.rend(); ++pivot) {
      const auto row = entries_[pivot->row];
      Complex<A> rest = b[pivot->row];
      for (const std::size_t k : pivot->right) rest -= row[k] * w[k];
      w[pivot->column] = rest * pivot->inverse;
    }
  }

 private:
  struct Pivot {
    std::size_t row = 0, column = 0;
    std::vector<std::size_t> below, right;  // the rows and columns that it touches
    Complex<A> inverse;
  };

  void fill(std::size_t i, std::size_t k) {
    filled_[i * (n_ + 1) + k] = 1;
    rows_[i].push_back(k);
    columns_[k].push_back(i);
  }

  /// The largest entry of column k among the rows that are left. False if all are zero.
  bool choose(std::size_t k, Pivot& pivot) {
    Real<A> largest;
    pivot.row = n_;
    pivot.column = k;
    for (const std::size_t i : columns_[k]) {
      if (used_[i] != 0) continue;
      Real<A> size = abs_squared(entries_[i][k]);
      if (!(size > largest)) continue;
      largest = std::move(size);
      pivot.row = i;
    }
    if (pivot.row == n_) return false;
    pivot.inverse = conj(entries_[pivot.row][k]) / largest;
    used_[pivot.row] = eliminated_[k] = 1;
    pivot.below.clear();
    pivot.right.clear();
    for (const std::size_t i : columns_[k]) {
      if (used_[i] == 0) pivot.below.push_back(i);
    }
    for (const std::size_t j : rows_[pivot.row]) {
      if (eliminated_[j] == 0) pivot.right.push_back(j);
    }
    return true;
  }

  /// Leaves the multipliers in the pivot's column.
  void eliminate(const Pivot& pivot) {
    const auto top = entries_[pivot.row];
    for (const std::size_t i : pivot.below) {
      const auto row = entries_[i];
      const Complex<A> multiplier = row[pivot.column] * pivot.inverse;
      row[pivot.column] = multiplier;
      for (const std::size_t k : pivot.right) row[k] -= multiplier * top[k];
      if (rows_[i].size() > n_) continue;
      for (const std::size_t k : pivot.right) {
        if (filled_[i * (n_ + 1) + k] == 0) fill(i, k);
      }
    }
  }

  const Support& support_;
  std::size_t n_, chart_ = 0;
  Matrix<A> entries_;
  // Which entries may be nonzero: as flags, by row, and by column.
  std::vector<char> filled_;
  std::vector<std::vector<std::size_t>> rows_, columns_;
  std::vector<std::size_t> order_;  // of the columns
  std::vector<char> eliminated_, used_;
  std::vector<Pivot> pivots_;
};

}  // namespace smale17
