// Lohner's enclosure: a box in a frame that turns with the map, so that little is lost to wrapping.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

#include "bss/core/fault.hpp"

namespace smale17::detail {

/// The set {Bξ + θ : |ξⱼ| ≤ 1, |θᵢ| ≤ restᵢ}, for an m × m matrix B of doubles. Only `map` leaves a
/// rest that is not zero.
class Parallelotope {
 public:
  /// The terms of the bounds. Tests drop one at a time, to see that each is needed and is checked.
  enum class Term { none, box, rounding, carried, product_rounding };

  explicit Parallelotope(std::size_t m, Term dropped = Term::none)
      : m_(m),
        dropped_(dropped),
        B_(m * m),
        rest_(m),
        axes_(m * m),
        work_(m * m),
        v_(m),
        row_(m),
        widths_(m),
        order_(m) {}

  /// B, by rows.
  const std::vector<double>& matrix() const { return B_; }
  const std::vector<double>& rest() const { return rest_; }

  /// At least the size of coordinate i over the set.
  double reach(std::size_t i) const {
    double size = rest_[i];
    for (std::size_t j = 0; j < m_; ++j) size += std::abs(B_[i * m_ + j]);
    return size * (1 + static_cast<double>(8 * m_) * kUnit) + 0x1p-300;
  }

  /// Becomes the box of these half widths, exactly.
  void set_box(const std::vector<double>& radii) {
    std::fill(B_.begin(), B_.end(), 0);
    for (std::size_t i = 0; i < m_; ++i) B_[i * m_ + i] = radii[i];
    drop_rest();
  }

  /// Becomes a set that holds {Dξ + θ : |ξⱼ| ≤ 1, |θᵢ| ≤ eᵢ}. Entries must be under 2⁴⁰⁰.
  void enclose(const std::vector<double>& D, const std::vector<double>& e) {
    C_.clear();
    enclose_all(D, e);
  }

  /// If the set lies in the box of half widths s, it becomes one that holds D·diag(s)⁻¹w + θ for
  /// each of its points w and all |θᵢ| ≤ eᵢ. Else it stays, and this is false. Needs sᵢ ≥ 2⁻³⁰⁰.
  bool map(const std::vector<double>& s, const double* D, const double* e) {
    const std::size_t m = m_;
    for (std::size_t k = 0; k < m; ++k) {
      if (!(reach(k) <= s[k])) return false;
      row_[k] = 1 / s[k];
    }
    const auto map_column = [&](double* column, std::size_t stride) {
      for (std::size_t k = 0; k < m; ++k) v_[k] = column[k * stride] * row_[k];
      for (std::size_t i = 0; i < m; ++i) column[i * stride] = dot(&D[i * m], v_.data(), m);
    };
    for (std::size_t j = 0; j < m; ++j) map_column(&B_[j], m);
    for (std::size_t at = 0; at < C_.size(); at += m) map_column(&C_[at], 1);
    // The last box goes on as columns. As a box it would be wrapped again in every step.
    for (std::size_t k = 0; k < fresh_.size(); ++k) {
      for (std::size_t i = 0; i < m; ++i) C_.push_back(D[i * m + k] * (fresh_[k] * row_[k]));
    }
    // An entry errs by under 2(m + 2)u of its terms' sizes. Over a row of B and C those sum to no
    // more than that row of |D| does, since the set is in the box.
    const std::size_t columns = m + C_.size() / m;
    const double gamma = static_cast<double>(8 * columns) * kUnit;
    fresh_.resize(m);
    for (std::size_t i = 0; i < m; ++i) {
      double size = 0;
      for (std::size_t k = 0; k < m; ++k) size += std::abs(D[i * m + k]);
      fresh_[i] =
          (term(Term::box, e[i]) + term(Term::product_rounding, gamma * size)) * (1 + gamma) +
          0x1p-300;
      double rest = fresh_[i];
      for (std::size_t at = i; at < C_.size(); at += m)
        rest += term(Term::carried, std::abs(C_[at]));
      rest_[i] = rest * (1 + gamma);
    }
    return true;
  }

  /// Takes the rest into a new frame.
  void absorb_rest() {
    if (!fresh_.empty()) enclose_all(B_, fresh_);  // which has read both before it writes them
  }

 private:
  static constexpr double kUnit = 0x1p-53;

  /// In two chains, which is faster. The error is within that of any order of summing.
  [[gnu::always_inline]] static double dot(const double* x, const double* y, std::size_t size) {
    using Pair [[gnu::vector_size(16)]] = double;
    Pair sums{};
    std::size_t k = 0;
    for (; k + 1 < size; k += 2) sums += Pair{x[k], x[k + 1]} * Pair{y[k], y[k + 1]};
    return k < size ? sums[0] + sums[1] + x[k] * y[k] : sums[0] + sums[1];
  }

  double term(Term which, double x) const { return which == dropped_ ? 0 : x; }

  /// As `enclose`, with the columns of C beside those of D.
  void enclose_all(const std::vector<double>& D, const std::vector<double>& e) {
    const std::size_t m = m_;
    choose_frame(D);
    // Every w of the set has |Qᵀw| ≤ widths. A sum of k products errs by under 2ku of their sizes.
    const std::size_t products = m + C_.size() / m;
    const double gamma = term(Term::rounding, static_cast<double>(8 * products) * kUnit);
    for (std::size_t k = 0; k < m; ++k) {
      double size = 0;
      for (std::size_t j = 0; j < m; ++j) size += std::abs(D[k * m + j]);
      for (std::size_t at = k; at < C_.size(); at += m) size += std::abs(C_[at]);
      row_[k] = term(Term::box, e[k]) + gamma * size;
    }
    for (std::size_t i = 0; i < m; ++i) {
      double width = 0;
      for (std::size_t j = 0; j < m; ++j) {
        width +=
            std::abs(dot(&axes_[i * m], &work_[j * m], m)) + std::abs(axes_[i * m + j]) * row_[j];
      }
      for (std::size_t at = 0; at < C_.size(); at += m) {
        width += term(Term::carried, std::abs(dot(&axes_[i * m], &C_[at], m)));
      }
      widths_[i] = width;
    }
    // B = Q̂·diag(widths) exactly. If w = Q̂c, then c = Qᵀw − (QᵀQ̂ − I)c.
    const double skew =
        term(Term::rounding, 2 * frame_error() * *std::max_element(widths_.begin(), widths_.end()));
    for (std::size_t j = 0; j < m; ++j) {
      const double width = (widths_[j] + skew) * (1 + gamma) + 0x1p-300;  // far above any underflow
      for (std::size_t i = 0; i < m; ++i) B_[i * m + j] = axes_[j * m + i] * width;
    }
    drop_rest();
  }

  void drop_rest() {
    std::fill(rest_.begin(), rest_.end(), 0);
    C_.clear();
    fresh_.clear();
  }

  /// Householder's QR of D with its longest columns first. No bound rests on how good Q is. It
  /// leaves the columns of D in the rows of `work_`.
  void choose_frame(const std::vector<double>& D) {
    const std::size_t m = m_;
    for (std::size_t j = 0; j < m; ++j) {
      for (std::size_t i = 0; i < m; ++i) work_[j * m + i] = D[i * m + j];
      widths_[j] = dot(&work_[j * m], &work_[j * m], m);
    }
    std::iota(order_.begin(), order_.end(), 0);
    std::sort(order_.begin(), order_.end(), [&](std::size_t a, std::size_t b) {
      return widths_[a] > widths_[b] || (widths_[a] == widths_[b] && a < b);
    });
    std::fill(axes_.begin(), axes_.end(), 0);
    for (std::size_t i = 0; i < m; ++i) axes_[i * m + i] = 1;
    for (std::size_t k = 0; k + 1 < m; ++k) {
      const std::size_t size = m - k;
      for (std::size_t i = 0; i < size; ++i)
        v_[i] = dot(&axes_[(k + i) * m], &work_[order_[k] * m], m);
      const double norm = std::sqrt(dot(v_.data(), v_.data(), size));
      if (!(norm > 0x1p-400)) continue;
      v_[0] += std::copysign(norm, v_[0]);
      const double beta = 1 / (norm * std::abs(v_[0]));
      std::fill(row_.begin(), row_.end(), 0);
      for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t j = 0; j < m; ++j) row_[j] += v_[i] * axes_[(k + i) * m + j];
      }
      for (std::size_t i = 0; i < size; ++i) {
        const double factor = beta * v_[i];
        for (std::size_t j = 0; j < m; ++j) axes_[(k + i) * m + j] -= factor * row_[j];
      }
    }
  }

  /// At least ‖QᵀQ̂ − I‖∞, for any Q̂ whose entries are those of Q up to one rounding.
  double frame_error() const {
    double sum = 0;  // over the whole matrix, which bounds each row
    for (std::size_t i = 0; i < m_; ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        sum += 2 * std::abs(dot(&axes_[i * m_], &axes_[j * m_], m_) - (i == j ? 1 : 0));
      }
    }
    if (!(sum < 0x1p-20)) throw bss::Undecided("the frame is not orthogonal");
    // So each column has a norm under √2, and each of a row's m products errs by under 2(m + 2)u.
    return 2 * sum + static_cast<double>(2 * m_ * (m_ + 2)) * kUnit;
  }

  std::size_t m_;
  Term dropped_;
  std::vector<double> B_, rest_;
  // More closely, θ = Cζ + φ with |ζⱼ| ≤ 1 and |φᵢ| ≤ freshᵢ. C is kept by columns.
  std::vector<double> C_, fresh_;
  std::vector<double> axes_;  // Qᵀ
  std::vector<double> work_, v_, row_, widths_;
  std::vector<std::size_t> order_;
};

}  // namespace smale17::detail
