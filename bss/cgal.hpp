// Counted numbers as CGAL's number type: CGAL::Simple_cartesian<bss::Number>. Include this before
// any use of CGAL with them.
//
// A count is that of CGAL's own code, with its assertions unless CGAL_NDEBUG or NDEBUG is defined.
#pragma once

#include <CGAL/number_type_basic.h>

#include "bss/core/math.hpp"

namespace CGAL {

/// It is not called exact even where it is, so that CGAL runs the same code on every arithmetic.
template <bss::Scalar A>
class Algebraic_structure_traits<bss::Real<A>>
    : public Algebraic_structure_traits_base<bss::Real<A>, Field_with_sqrt_tag> {
 public:
  using Is_exact = Tag_false;
  using Is_numerical_sensitive = Tag_true;

  struct Sqrt : cpp98::unary_function<bss::Real<A>, bss::Real<A>> {
    bss::Real<A> operator()(const bss::Real<A>& x) const { return bss::detail::square_root(x); }
  };
};

template <bss::Scalar A>
class Real_embeddable_traits<bss::Real<A>>
    : public INTERN_RET::Real_embeddable_traits_base<bss::Real<A>, Tag_true> {
 public:
  /// Output.
  struct To_double : cpp98::unary_function<bss::Real<A>, double> {
    double operator()(const bss::Real<A>& x) const { return A::to_double(bss::read_out(x)); }
  };

  /// CGAL's filters start here.
  struct To_interval : cpp98::unary_function<bss::Real<A>, std::pair<double, double>> {
    std::pair<double, double> operator()(const bss::Real<A>& /*x*/) const {
      static_assert(!bss::Scalar<A>,
                    "A filtered kernel, a lazy number or a bounding box would decide on doubles, "
                    "and nothing would be counted. Use CGAL::Simple_cartesian.");
      return {};
    }
  };
};

// As in code for double, literals mix with counted numbers: CGAL::compare(x, 0).
template <bss::Scalar A, bss::detail::Literal T>
struct Coercion_traits<bss::Real<A>, T> : Coercion_traits<bss::Real<A>, bss::Real<A>> {
  struct Cast {
    using result_type = bss::Real<A>;
    result_type operator()(const result_type& x) const { return x; }
  };
};

template <bss::detail::Literal T, bss::Scalar A>
struct Coercion_traits<T, bss::Real<A>> : Coercion_traits<bss::Real<A>, T> {};

}  // namespace CGAL
