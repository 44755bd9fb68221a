#include "solver/run/backends/proof/parallelotope.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "bss/fault.hpp"

namespace smale17::detail {
namespace {

constexpr double kUnit = 0x1p-53;

/// In two chains, which is faster. The error is within that of any order of summing.
double dot(const double* x, const double* y, std::size_t size) {
  double even = 0;
  double odd = 0;
  std::size_t k = 0;
  for (; k + 1 < size; k += 2) {
    even += x[k] * y[k];
    odd += x[k + 1] * y[k + 1];
  }
  return k < size ? even + odd + x[k] * y[k] : even + odd;
}

}  // namespace

Parallelotope::Parallelotope(std::size_t m, Term dropped)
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

void Parallelotope::set_box(const std::vector<double>& radii) {
  std::fill(B_.begin(), B_.end(), 0);
  for (std::size_t i = 0; i < m_; ++i) B_[i * m_ + i] = radii[i];
  std::fill(rest_.begin(), rest_.end(), 0);
  has_rest_ = false;
}

double Parallelotope::reach(std::size_t i) const {
  double size = rest_[i];
  for (std::size_t j = 0; j < m_; ++j) size += std::abs(B_[i * m_ + j]);
  return size * (1 + static_cast<double>(8 * m_) * kUnit) + 0x1p-300;
}

bool Parallelotope::map(const std::vector<double>& s, const double* D, const double* e) {
  const std::size_t m = m_;
  // An entry of the product errs by under 2(m + 2)u of its terms' sizes, whose sum over a row is at
  // most that of D, since the set is in the box.
  const double gamma = static_cast<double>(8 * m) * kUnit;
  for (std::size_t k = 0; k < m; ++k) {
    if (!(reach(k) <= s[k])) return false;
    const double inverse = 1 / s[k];
    for (std::size_t j = 0; j < m; ++j) work_[j * m + k] = B_[k * m + j] * inverse;
    row_[k] = term(Term::carried, rest_[k] * inverse) + term(Term::product_rounding, gamma);
  }
  for (std::size_t i = 0; i < m; ++i, D += m) {
    double rest = term(Term::box, e[i]);
    for (std::size_t j = 0; j < m; ++j) {
      B_[i * m + j] = dot(D, &work_[j * m], m);
      rest += std::abs(D[j]) * row_[j];
    }
    rest_[i] = rest * (1 + gamma) + 0x1p-300;
  }
  return has_rest_ = true;
}

void Parallelotope::absorb_rest() {
  if (has_rest_) enclose(B_, rest_);  // which has read both before it writes them
}

/// Householder's QR of D with its longest columns first. No bound rests on how good Q is. It leaves
/// the columns of D in the rows of `work_`.
void Parallelotope::choose_frame(const std::vector<double>& D) {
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
double Parallelotope::frame_error() const {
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

void Parallelotope::enclose(const std::vector<double>& D, const std::vector<double>& e) {
  const std::size_t m = m_;
  choose_frame(D);
  // Every w of the set has |Qᵀw| ≤ widths. A sum of k products errs by under 2ku of their sizes.
  const double gamma = term(Term::rounding, static_cast<double>(8 * m) * kUnit);
  for (std::size_t k = 0; k < m; ++k) {
    double size = 0;
    for (std::size_t j = 0; j < m; ++j) size += std::abs(D[k * m + j]);
    row_[k] = term(Term::box, e[k]) + gamma * size;
  }
  for (std::size_t i = 0; i < m; ++i) {
    double width = 0;
    for (std::size_t j = 0; j < m; ++j) {
      width +=
          std::abs(dot(&axes_[i * m], &work_[j * m], m)) + std::abs(axes_[i * m + j]) * row_[j];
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
  std::fill(rest_.begin(), rest_.end(), 0);
  has_rest_ = false;
}

}  // namespace smale17::detail
