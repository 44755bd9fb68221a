// Lohner's enclosure: a box in a frame that turns with the map, so that little is lost to wrapping.
#pragma once

#include <cstddef>
#include <vector>

namespace smale17::detail {

/// The set {Bξ + θ : |ξⱼ| ≤ 1, |θᵢ| ≤ restᵢ}, for an m × m matrix B of doubles. Only `map` leaves a
/// rest that is not zero.
class Parallelotope {
 public:
  /// The terms of the bounds. Tests drop one at a time, to see that each is needed and is checked.
  enum class Term { none, box, rounding, carried, product_rounding };

  explicit Parallelotope(std::size_t m, Term dropped = Term::none);

  /// B, by rows.
  const std::vector<double>& matrix() const { return B_; }
  const std::vector<double>& rest() const { return rest_; }
  /// At least the size of coordinate i over the set.
  double reach(std::size_t i) const;

  /// Becomes the box of these half widths, exactly.
  void set_box(const std::vector<double>& radii);
  /// Becomes a set that holds {Dξ + θ : |ξⱼ| ≤ 1, |θᵢ| ≤ eᵢ}. Entries must be under 2⁴⁰⁰.
  void enclose(const std::vector<double>& D, const std::vector<double>& e);
  /// If the set lies in the box of half widths s, it becomes one that holds D·diag(s)⁻¹w + θ for
  /// each of its points w and all |θᵢ| ≤ eᵢ. Else it stays, and this is false. Needs sᵢ ≥ 2⁻³⁰⁰.
  bool map(const std::vector<double>& s, const double* D, const double* e);
  /// Takes the rest into a new frame.
  void absorb_rest();

 private:
  double term(Term which, double x) const { return which == dropped_ ? 0 : x; }
  /// As `enclose`, with the columns of C beside those of D.
  void enclose_all(const std::vector<double>& D, const std::vector<double>& e);
  void drop_rest();
  void choose_frame(const std::vector<double>& D);
  double frame_error() const;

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
