// The degrees of a system, and the order of its monomials.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "solver/algebra/error.hpp"

namespace smale17 {

inline constexpr std::size_t kMaxSize = 20000;  ///< The limit on N, for a dense system.
inline constexpr int kMaxDegree = 1000;

/// The space H of systems of n forms of degrees d₁…dₙ in x₀…xₙ.
///
/// Monomials run in descending lexicographic order of (a₀,…,aₙ). That sorts them by their *grade*
/// a₁+…+aₙ first, so a monomial's index depends on (a₁,…,aₙ) alone, and the monomials of a lower
/// degree are a prefix of those of a higher one. Index 0 is x₀^d, and index k is x₀^(d−1) xₖ.
class Shape {
 public:
  /// A monomial as a node of the Horner tree: `parent` times the variable `variable`.
  struct Monomial {
    std::size_t parent;
    std::size_t variable;  ///< The last k ≥ 1 with aₖ > 0.
    int exponent;          ///< That aₖ.
    int grade;
  };

  /// Throws InputError if there is no degree, one is below 1, or a limit is passed.
  explicit Shape(std::vector<int> degrees);
  /// The same with no limit on N, for a sparse system.
  static Shape of_any_size(std::vector<int> degrees);

  const std::vector<int>& degrees() const { return tables_->degrees; }
  int degree(std::size_t i) const { return tables_->degrees[i]; }
  std::size_t n() const { return tables_->degrees.size(); }
  int D() const { return tables_->D; }
  /// SIZE_MAX if it is that or more.
  std::size_t N() const { return tables_->N; }
  /// Whether N is within its limit. If not, there are no tables of monomials to ask below.
  bool fits_dense() const { return N() <= kMaxSize; }

  /// Where equation i starts among the N coefficients, and how many it has.
  std::size_t offset(std::size_t i) const { return tables_->offsets[i]; }
  std::size_t size(std::size_t i) const { return offset(i + 1) - offset(i); }

  /// The number of monomials of degree d ≤ D, which is C(n+d, n).
  std::size_t count(int d) const { return tables_->counts[static_cast<std::size_t>(d)]; }
  /// The monomials of degree D.
  const std::vector<Monomial>& monomials() const { return tables_->monomials; }
  /// The index of monomial m times xₖ, for 0 ≤ k ≤ n and m < count(D − 1).
  std::size_t times(std::size_t m, std::size_t k) const {
    return tables_->products[m * (n() + 1) + k];
  }
  /// (a₀,…,aₙ) of monomial m in degree d.
  std::vector<int> exponents(std::size_t m, int d) const;
  /// The index of x₁^a₁…xₙ^aₙ, given (a₁,…,aₙ) of grade at most D.
  std::size_t index(const std::vector<int>& affine_exponents) const;

  /// The degrees as the command line takes them: "2,2,3".
  std::string name() const;
  bool operator==(const Shape& other) const { return degrees() == other.degrees(); }

 private:
  struct Tables {
    std::vector<int> degrees;
    int D = 0;
    std::size_t N = 0;
    std::vector<std::size_t> offsets, counts, products;
    std::vector<Monomial> monomials;
  };
  Shape() = default;
  static void list_monomials(Tables& tables);

  std::shared_ptr<const Tables> tables_;
};

/// "N = 20833", or "N > 1e19".
std::string size_in_words(const Shape& shape);

/// Reads "2,2,3". Throws InputError.
Shape parse_shape(const std::string& text);

/// d₁⋯dₙ.
double bezout_number(const Shape& shape);

}  // namespace smale17
