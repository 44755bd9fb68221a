// The numbers that rationals and π give by the five operations, with every comparison decided.
#pragma once

#include <vector>

#include "bss/arithmetic/ball.hpp"
#include "bss/arithmetic/exact/not_proved.hpp"

namespace bss {
namespace detail {

struct Node;

/// A ball, and how its number was made. Deciding something may narrow the one and shorten the
/// other, so two threads must not use related numbers at once.
struct ExactNumber {
  mutable Enclosure ball;
  /// Null for a ball of one point, and while a proof runs on balls alone.
  mutable std::shared_ptr<Node> history;
  /// A hash of the operations and constants behind the number, the same at every precision.
  std::uint64_t fingerprint = 0;
  /// Shared only by copies, and negated with the number. It is no hash, so it proves equality.
  /// Zero stands for none.
  std::int64_t identity = 0;
  /// The identity of a number that gives this one when it is multiplied by some c ≥ 0.
  std::int64_t multiple_of = 0;
  /// Of a load: shared with its run, which so learns whether the algorithm has kept it.
  std::shared_ptr<const void> loaded_in;
};

/// Its ball. This decides nothing.
std::ostream& operator<<(std::ostream& out, const ExactNumber& x);

}  // namespace detail

/// What the balls leave open is computed again from the history with more bits, and Calcium is
/// asked whether it is a tie. What stays open throws NotProved.
///
/// bss::prove is the cheap way to use it, since that keeps no history until it meets a tie. Outside
/// a proof, the balls have the bits of Mpfr::Precision, and each question has a proof's default
/// budget.
struct Exact : detail::ScalarBase<detail::ExactNumber> {
  static constexpr bool unrounded = true;
  static constexpr bool wants_places = true, has_strays = true;

  static Register from_integer(long k);
  static Register from_rational(mpq_srcptr q);
  static Register from_double(double x);
  static Register pi();
  /// Makes the load of x a step of the proof, which each run must repeat even if x is never used.
  static void note_input(const Register& x);

  /// In a proof only a rational can be read, since a rounded value could steer the run.
  static double to_double(const Register& x);
  /// Throws NotProved unless x is proved to be rational.
  static void to_rational(const Register& x, mpq_ptr value);
  static const Enclosure& ball(const Register& x) { return x.ball; }
  /// A ball with a radius below 10^−digits |x|. For zero it is that point.
  static Enclosure enclose(const Register& x, long digits);
  /// The same for the parts of z, with radii below 10^−digits |z|. A part that is far smaller
  /// than z gets digits of its own only where that is cheap, so read them off its radius.
  static std::array<Enclosure, 2> enclose(const Register& re, const Register& im, long digits);
  /// Throws NotProved if the proof's time is spent. The operations call this themselves.
  static void check_budget();

  static Register add(const Register& a, const Register& b);
  static Register sub(const Register& a, const Register& b);
  static Register neg(const Register& a);
  static Register mul(const Register& a, const Register& b);
  static Register div(const Register& a, const Register& b);
  static Register sqrt(const Register& a);
  static Register sqrt_nonnegative(const Register& a);
  static bool less(const Register& a, const Register& b);
  /// Continuous, so it needs no decision.
  static Register max(const Register& a, const Register& b);
  static Register min(const Register& a, const Register& b);

  static void cos_sin(const Register& x, Register& cos, Register& sin);
  static Register atan2(const Register& y, const Register& x);
  static Register exp(const Register& x);
  static Register log(const Register& x);
  static Register special(Instruction oracle, const Register& x);
  /// The numbers in those balls, which an oracle has made of the operands. They have no history.
  static std::vector<Register> answers(const std::vector<Register>& operands,
                                       const std::vector<Enclosure>& balls);
  static Register floor(const Register& x);
  static std::uint64_t digest(const Register& integer) { return Ball::digest(integer.ball); }
};

}  // namespace bss
