// Lohner's enclosure: a box in a frame that turns with the map, so that little is lost to wrapping.
#pragma once

#include <Eigen/QR>

#include "bss/core/fault.hpp"

namespace smale17::detail {

/// The set {Bξ : |ξⱼ| ≤ 1}, for a square matrix B of doubles.
struct Parallelotope {
  using Matrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  /// The terms of the bounds. Tests drop one at a time, to see that each is needed and is checked.
  enum class Term { none, box, rounding };

  /// The box of these half widths, exactly.
  static Parallelotope box(const Eigen::VectorXd& radii) { return {radii.asDiagonal()}; }

  /// One that holds {Dξ + θ : |ξⱼ| ≤ 1, |θᵢ| ≤ eᵢ}. Entries must be under 2⁴⁰⁰.
  static Parallelotope around(const Matrix& D, const Eigen::VectorXd& e,
                              Term dropped = Term::none) {
    constexpr double kUnit = 0x1p-53;
    const auto m = static_cast<double>(D.rows());
    const auto kept = [&](Term term) { return term == dropped ? 0.0 : 1.0; };
    // The frame follows the longest columns. No bound rests on how good it is.
    const Matrix Q = D.colPivHouseholderQr().householderQ().setLength(D.rows());

    // Every w of the set has |Qᵀw| ≤ widths. A sum of m products errs by under 2mu of their sizes.
    const double gamma = kept(Term::rounding) * 8 * m * kUnit;
    const Eigen::VectorXd rest = kept(Term::box) * e + gamma * D.cwiseAbs().rowwise().sum();
    const Eigen::ArrayXd widths = Q.transpose().lazyProduct(D).cwiseAbs().rowwise().sum() +
                                  Q.transpose().cwiseAbs().lazyProduct(rest);

    const double defect =
        (Q.transpose().lazyProduct(Q) - Matrix::Identity(D.rows(), D.rows())).cwiseAbs().sum();
    if (!(defect < 0x1p-20)) throw bss::Undecided("the frame is not orthogonal");
    // So each column has a norm under √2, and each of a row's m products errs by under 2(m + 2)u.
    // This bounds ‖QᵀQ̂ − I‖∞ for any Q̂ whose entries are those of Q up to one rounding.
    const double frame_error = 2 * defect + 2 * m * (m + 2) * kUnit;

    // B = Q̂·diag(edges) exactly. If w = Q̂c, then c = Qᵀw − (QᵀQ̂ − I)c.
    const double skew = kept(Term::rounding) * 2 * frame_error * widths.maxCoeff();
    const Eigen::VectorXd edges = (widths + skew) * (1 + gamma) + 0x1p-300;  // above any underflow
    return {Q * edges.asDiagonal()};
  }

  Matrix B;
};

}  // namespace smale17::detail
