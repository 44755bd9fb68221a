// Arb balls: each register encloses what the infinite-precision machine holds.
#pragma once

#include <cstdint>
#include <iosfwd>

#include "bss/arithmetic/arb.hpp"
#include "bss/arithmetic/mpfr.hpp"
#include "bss/core/concept.hpp"
#include "bss/core/fault.hpp"

namespace bss {

/// An arb_t with value semantics.
class Enclosure {
 public:
  Enclosure() { arb_init(&value_); }
  Enclosure(const Enclosure& other) : Enclosure() { arb_set(&value_, &other.value_); }
  Enclosure(Enclosure&& other) noexcept : Enclosure() { arb_swap(&value_, &other.value_); }
  Enclosure& operator=(Enclosure other) noexcept {
    arb_swap(&value_, &other.value_);
    return *this;
  }
  ~Enclosure() { arb_clear(&value_); }

  arb_ptr get() { return &value_; }
  arb_srcptr get() const { return &value_; }

 private:
  arb_struct value_;
};

/// As [midpoint +/- radius], with at most the stream's precision in digits.
std::ostream& operator<<(std::ostream& out, const Enclosure& x);

/// A comparison, a fault or a floor that the balls cannot decide throws Undecided.
/// Midpoints have as many bits as Mpfr::Precision says.
struct Ball : detail::ScalarBase<Enclosure> {
  static constexpr bool unrounded = true;

  static Enclosure from_integer(long k);
  static Enclosure from_rational(mpq_srcptr q);
  static Enclosure pi();
  static double to_double(const Enclosure& x);
  /// The ball of radius `radius` around `centre`.
  static Enclosure around(const Float& centre, const Float& radius);
  static Float midpoint(const Enclosure& x);
  static Float radius(const Enclosure& x);
  /// x with a midpoint of this thread's precision.
  static Enclosure round(const Enclosure& x);
  /// −log₂ of the radius: the number of correct bits after the binary point.
  static long accuracy(const Enclosure& x);

  static Enclosure add(const Enclosure& a, const Enclosure& b);
  static Enclosure sub(const Enclosure& a, const Enclosure& b);
  static Enclosure neg(const Enclosure& a);
  static Enclosure mul(const Enclosure& a, const Enclosure& b);
  static Enclosure div(const Enclosure& a, const Enclosure& b);
  static Enclosure sqrt(const Enclosure& a);
  static Enclosure sqrt_nonnegative(const Enclosure& a);
  static bool less(const Enclosure& a, const Enclosure& b);
  /// Continuous, so it needs no decision.
  static Enclosure max(const Enclosure& a, const Enclosure& b);
  static Enclosure min(const Enclosure& a, const Enclosure& b);

  static void cos_sin(const Enclosure& x, Enclosure& cos, Enclosure& sin);
  static Enclosure atan2(const Enclosure& y, const Enclosure& x);
  static Enclosure exp(const Enclosure& x);
  static Enclosure log(const Enclosure& x);
  static Enclosure floor(const Enclosure& x);
  static std::uint64_t digest(const Enclosure& integer) { return Mpfr::digest(midpoint(integer)); }
};

}  // namespace bss
