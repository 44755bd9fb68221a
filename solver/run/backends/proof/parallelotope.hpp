// Lohner's enclosure: a box in a frame that turns with the map, so that little is lost to wrapping.
#pragma once

#include <cstddef>
#include <vector>

namespace smale17::detail {

/// The set {Bξ : every |ξⱼ| ≤ 1}, for an m × m matrix B of doubles.
class Parallelotope {
 public:
  /// The terms of `enclose`. Tests drop one at a time, to see that each is needed and is checked.
  enum class Term { none, box, rounding };

  explicit Parallelotope(std::size_t m, Term dropped = Term::none);

  /// B, by rows.
  const std::vector<double>& matrix() const { return B_; }

  /// Becomes the box of these half widths, exactly.
  void set_box(const std::vector<double>& radii);
  /// Becomes a set that holds {Dξ + θ : |ξⱼ| ≤ 1, |θᵢ| ≤ eᵢ}. Entries must be under 2⁴⁰⁰.
  void enclose(const std::vector<double>& D, const std::vector<double>& e);

 private:
  void choose_frame(const std::vector<double>& D);
  double frame_error() const;

  std::size_t m_;
  Term dropped_;
  std::vector<double> B_;
  std::vector<double> axes_;  // Qᵀ
  std::vector<double> work_, v_, row_, widths_;
  std::vector<std::size_t> order_;
};

}  // namespace smale17::detail
