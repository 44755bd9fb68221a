// Forms given by their terms, on balls. Each result holds the true value for every point of the box
// x, which has n + 1 coordinates.
#pragma once

#include <map>
#include <utility>

#include "solver/algebra/sparse_system.hpp"
#include "solver/verify/balls.hpp"

namespace smale17::detail::verify {

/// The monomials at one box. It keeps the powers that it has computed, and a reference to x.
class TermsAt {
 public:
  TermsAt(const Balls& x, long bits) : x_(x), bits_(bits) {}

  /// Adds c·monomial to `sum`.
  void add_value(acb_ptr sum, acb_srcptr c, const Factors& monomial);
  /// Adds its n + 1 partials to the row that starts at `gradient`.
  void add_gradient(acb_ptr gradient, acb_srcptr c, const Factors& monomial);

 private:
  acb_srcptr power(std::size_t k, int a);

  const Balls& x_;
  long bits_;
  std::map<std::pair<std::size_t, int>, ComplexBall> powers_;
};

ComplexBall value_at(const Form& form, const Balls& x, long bits);

/// At least a₀!…aₙ!/d!, the weight of the monomial's |coefficient|² in the squared Weyl norm.
Mag weyl_weight(const Factors& monomial);

}  // namespace smale17::detail::verify
