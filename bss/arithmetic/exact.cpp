#include "bss/arithmetic/exact.hpp"

#include <gmpxx.h>

#include <atomic>
#include <bit>
#include <ostream>

#include "bss/arithmetic/double.hpp"
#include "bss/arithmetic/exact/decide.hpp"
#include "bss/arithmetic/exact/prover.hpp"
#include "bss/arithmetic/exact/signs.hpp"

namespace bss {
namespace {

using detail::ExactNumber;
using detail::Operation;
using detail::Prover;

/// A number with an identity that no other has, in any thread. Its ball is zero so far.
ExactNumber new_number(std::uint64_t fingerprint) {
  constexpr std::int64_t kBlock = 1L << 24;
  static std::atomic<std::int64_t> blocks_taken = 0;
  [[gnu::tls_model("initial-exec")]] static constinit thread_local std::int64_t next = 0;
  if (next % kBlock == 0) next = ++blocks_taken * kBlock;
  ExactNumber x;
  x.fingerprint = fingerprint;
  x.identity = x.multiple_of = next++;
  return x;
}

ExactNumber loaded(std::uint64_t fingerprint) {
  ExactNumber x = new_number(fingerprint);
  if (Prover* prover = Prover::current()) prover->note_load(x);
  return x;
}

/// Two rounds, so that no simple change of one word is undone by a change of the next.
std::uint64_t absorb(std::uint64_t hash, std::uint64_t word) {
  return detail::mix(detail::mix(hash, word), 0);
}

std::uint64_t absorb_integer(std::uint64_t hash, mpz_srcptr k) {
  const auto limbs = static_cast<long>(mpz_size(k));
  for (long j = 0; j < limbs; ++j) hash = absorb(hash, mpz_getlimbn(k, j));
  return absorb(hash, mpz_sgn(k) * limbs);
}

/// Tells the proof of a step, and returns the step's fingerprint.
std::uint64_t note_step(Operation operation, const ExactNumber& a, const ExactNumber& b) {
  const std::uint64_t fingerprint =
      detail::mix(detail::mix(static_cast<std::uint64_t>(operation), a.fingerprint), b.fingerprint);
  if (Prover* prover = Prover::current()) prover->step(fingerprint);
  return fingerprint;
}

/// An operation of one operand is given it twice.
ExactNumber computed(Operation operation, const ExactNumber& a, const ExactNumber& b) {
  ExactNumber x = new_number(note_step(operation, a, b));
  detail::apply(operation, x.ball.get(), a.ball.get(), b.ball.get(), Prover::working_bits());
  if (detail::quick_sign(x.ball) == 0) detail::infer_sign(operation, x, a, b);
  if (Prover::keeps_history()) detail::record(operation, x, a, b);
  return x;
}

bool are_copies(const ExactNumber& a, const ExactNumber& b) {
  return a.identity == b.identity && a.identity != 0;
}

/// Whether a < b, a = b or a > b, as −1, 0 or 1. Nothing if the balls do not show it.
std::optional<int> plain_order(const ExactNumber& a, const ExactNumber& b) {
  if (are_copies(a, b)) return 0;
  Enclosure gap;  // a few bits show its sign, and cost less than Arb's exact comparisons
  arb_sub(gap.get(), a.ball.get(), b.ball.get(), 30);
  if (arb_is_zero(gap.get()) != 0) return 0;
  if (arb_is_nonzero(gap.get()) != 0 && arb_is_finite(gap.get()) != 0) {
    return arf_sgn(arb_midref(gap.get()));
  }
  return std::nullopt;
}

bool is_running_out() {
  return Prover::current() != nullptr && Prover::current()->is_running_out();
}

/// Calls `ask`, which may give the run up. False if there is no answer, and the run must guess.
template <class Ask>
bool answered(Ask ask) {
  if (is_running_out()) return false;
  try {
    ask();
    return true;
  } catch (...) {
    if (!is_running_out() || std::current_exception() == nullptr) throw;
    return false;
  }
}

/// Narrow balls that overlap are taken for a tie, and others for their midpoints.
int guessed_order(const ExactNumber& a, const ExactNumber& b) {
  const long half = Prover::working_bits() / 2;
  Enclosure gap;
  arb_sub(gap.get(), a.ball.get(), b.ball.get(), half);
  const bool is_tie = detail::log2_radius(gap) <= static_cast<double>(-half) ||
                      detail::is_as_narrow(gap, detail::tolerance(a.ball, half));
  Prover::current()->note_guess(is_tie);
  if (is_tie) return 0;
  for (const ExactNumber* x : {&a, &b}) mag_zero(arb_radref(x->ball.get()));
  return std::clamp(arf_cmp(arb_midref(a.ball.get()), arb_midref(b.ball.get())), -1, 1);
}

int open_order(const ExactNumber& a, const ExactNumber& b, const char* question) {
  int order = 0;
  return answered([&] { order = detail::decide_order(a, b, question); }) ? order
                                                                         : guessed_order(a, b);
}

int order_of(const ExactNumber& a, const ExactNumber& b, const char* question) {
  const std::optional<int> order = plain_order(a, b);
  return order ? *order : open_order(a, b, question);
}

void narrow_or_leave(const ExactNumber& x, const Enclosure& bound, const char* question) {
  answered([&] { detail::narrow(x, bound, question); });
}

/// Afterwards the ball of x is the point zero, or does not hold zero.
int sign_of(const ExactNumber& x, const char* question) {
  note_step(Operation::compare, x, x);
  if (const int sign = detail::quick_sign(x.ball); sign != 0) return sign;
  if (arb_contains_zero(x.ball.get()) == 0) return arf_sgn(arb_midref(x.ball.get()));
  return order_of(x, {}, question);
}

ExactNumber extreme(Operation operation, const ExactNumber& a, const ExactNumber& b) {
  const bool ascending = are_copies(a, b) || arb_le(a.ball.get(), b.ball.get()) != 0;
  if (!ascending && arb_ge(a.ball.get(), b.ball.get()) == 0) return computed(operation, a, b);
  ExactNumber x = ascending == (operation == Operation::max) ? b : a;
  x.fingerprint = note_step(operation, a, b);
  return x;
}

/// Narrows the balls of `parts` until their radii are below 2^−bits of the largest, and
/// returns a ball with that radius.
Enclosure narrow_together(const std::vector<const ExactNumber*>& parts, long bits) {
  for (const ExactNumber* x : parts) note_step(Operation::read, *x, *x);
  const auto may_be_zero = [](const ExactNumber* x) { return arb_contains_zero(x->ball.get()); };
  for (const ExactNumber* x : parts) {
    if (!std::all_of(parts.begin(), parts.end(), may_be_zero)) break;
    order_of(*x, {}, "whether a result is zero");
  }
  if (std::all_of(parts.begin(), parts.end(), may_be_zero)) return {};
  Enclosure bound;
  for (const ExactNumber* x : parts) {
    const Enclosure own = detail::tolerance(x->ball, bits);
    mag_max(arb_radref(bound.get()), arb_radref(bound.get()), arb_radref(own.get()));
  }
  for (const ExactNumber* x : parts) narrow_or_leave(*x, bound, "the digits of a result");
  return bound;
}

}  // namespace

std::ostream& detail::operator<<(std::ostream& out, const ExactNumber& x) {
  const Mpfr::Precision precision(std::max(Mpfr::bits(), arb_bits(x.ball.get())));
  return out << x.ball;
}

ExactNumber Exact::from_integer(long k) {
  ExactNumber x = loaded(absorb(1, k));
  arb_set_si(x.ball.get(), k);
  return x;
}

ExactNumber Exact::from_double(double x) {
  ExactNumber point = loaded(absorb(2, std::bit_cast<std::uint64_t>(x)));
  arb_set_d(point.ball.get(), x);
  return point;
}

ExactNumber Exact::from_rational(mpq_srcptr q) {
  if (mpz_sgn(mpq_denref(q)) == 0) detail::divided_by_zero();
  detail::Fraction value;
  fmpq_set_mpq(value.get(), q);
  ExactNumber x = loaded(absorb_integer(absorb_integer(3, mpq_numref(q)), mpq_denref(q)));
  arb_set_fmpq(x.ball.get(), value.get(), Prover::working_bits());
  if (Prover::keeps_history()) {
    fmpq_canonicalise(value.get());
    x.history = detail::constant(value);
  }
  return x;
}

ExactNumber Exact::pi() {
  ExactNumber x = new_number(detail::mix(static_cast<std::uint64_t>(Operation::pi), 0));
  arb_const_pi(x.ball.get(), Prover::working_bits());
  if (Prover::keeps_history()) x.history = detail::node_of_pi();
  return x;
}

void Exact::note_input(const ExactNumber& x) { note_step(Operation::constant, x, x); }

double Exact::to_double(const ExactNumber& x) {
  if (Prover::current() == nullptr) {
    // The result of a proof has no history, so it cannot be narrowed.
    narrow_together({&x}, x.history != nullptr ? 64 : 53);
    return Ball::to_double(x.ball);
  }
  mpq_class value;
  to_rational(x, value.get_mpq_t());
  return Double::from_rational(value.get_mpq_t());
}

void Exact::to_rational(const ExactNumber& x, mpq_ptr value) {
  note_step(Operation::read, x, x);
  if (answered([&] { fmpq_get_mpq(value, detail::rational_value(x).get()); })) return;
  const double guess = Ball::to_double(x.ball);
  mpq_set_d(value, std::isnormal(guess) ? guess : 0);
}

Enclosure Exact::enclose(const ExactNumber& x, long digits) {
  narrow_together({&x}, detail::bits_of_digits(digits));
  return x.ball;
}

std::array<Enclosure, 2> Exact::enclose(const ExactNumber& re, const ExactNumber& im, long digits) {
  const long bits = detail::bits_of_digits(digits);
  const Enclosure bound = narrow_together({&re, &im}, bits);
  for (const ExactNumber* part : {&re, &im}) {
    answered([&] { detail::narrow_if_cheap(*part, bits, bound); });
  }
  return {re.ball, im.ball};
}

void Exact::check_budget() {
  if (Prover* prover = Prover::current()) prover->check_budget();
}

ExactNumber Exact::add(const ExactNumber& a, const ExactNumber& b) {
  return computed(Operation::add, a, b);
}

ExactNumber Exact::sub(const ExactNumber& a, const ExactNumber& b) {
  return computed(Operation::sub, a, b);
}

ExactNumber Exact::neg(const ExactNumber& a) {
  ExactNumber x = computed(Operation::neg, a, a);
  x.identity = -a.identity;
  x.multiple_of = -a.multiple_of;
  return x;
}

ExactNumber Exact::mul(const ExactNumber& a, const ExactNumber& b) {
  return computed(Operation::mul, a, b);
}

ExactNumber Exact::div(const ExactNumber& a, const ExactNumber& b) {
  if (sign_of(b, "whether a divisor is zero") != 0) return computed(Operation::div, a, b);
  if (!is_running_out()) detail::divided_by_zero();
  return a;
}

ExactNumber Exact::sqrt(const ExactNumber& a) {
  note_step(Operation::compare, a, a);
  if (detail::side_of(a.ball) > 0 || order_of(a, {}, "the sign of a radicand") >= 0) {
    return sqrt_nonnegative(a);
  }
  if (!is_running_out()) detail::negative_root();
  return {};
}

ExactNumber Exact::sqrt_nonnegative(const ExactNumber& a) {
  return computed(Operation::sqrt, a, a);
}

bool Exact::less(const ExactNumber& a, const ExactNumber& b) {
  note_step(Operation::compare, a, b);
  if (const std::optional<int> order = plain_order(a, b)) return *order < 0;
  // Where the balls only touch, as in |x| < 0, it does not matter whether this is a tie.
  return arb_ge(a.ball.get(), b.ball.get()) == 0 && open_order(a, b, "a comparison") < 0;
}

ExactNumber Exact::max(const ExactNumber& a, const ExactNumber& b) {
  return extreme(Operation::max, a, b);
}

ExactNumber Exact::min(const ExactNumber& a, const ExactNumber& b) {
  return extreme(Operation::min, a, b);
}

void Exact::cos_sin(const ExactNumber& x, ExactNumber& cos, ExactNumber& sin) {
  ExactNumber first = computed(Operation::cos, x, x);
  sin = computed(Operation::sin, x, x);
  cos = std::move(first);
}

ExactNumber Exact::atan2(const ExactNumber& y, const ExactNumber& x) {
  note_step(Operation::compare, y, x);
  const char* question = "an argument at its cut";
  // The cut is the ray y = 0, x ≤ 0.
  const bool may_touch = arb_contains_zero(y.ball.get()) != 0 && arb_is_positive(x.ball.get()) == 0;
  const int side = may_touch && order_of(y, {}, question) == 0 ? order_of(x, {}, question) : 1;
  if (side > 0) return computed(Operation::atan2, y, x);
  ExactNumber angle = side < 0 ? pi() : ExactNumber();
  angle.fingerprint = note_step(Operation::atan2, y, x);
  return angle;
}

ExactNumber Exact::exp(const ExactNumber& x) { return computed(Operation::exp, x, x); }

ExactNumber Exact::log(const ExactNumber& x) {
  if (sign_of(x, "the sign under a logarithm") > 0) return computed(Operation::log, x, x);
  if (!is_running_out()) detail::no_logarithm();
  return {};
}

ExactNumber Exact::special(Instruction oracle, const ExactNumber& x) {
  const std::size_t k = oracle_index(oracle) - oracle_index(Instruction::gamma);
  return computed(static_cast<Operation>(detail::kSpecialOperations[k]), x, x);
}

std::vector<ExactNumber> Exact::answers(const std::vector<ExactNumber>& operands,
                                        const std::vector<Enclosure>& balls) {
  ExactNumber all;
  for (const ExactNumber& x : operands) all.fingerprint = note_step(Operation::forgotten, all, x);
  std::vector<ExactNumber> results;
  results.reserve(balls.size());
  for (const Enclosure& ball : balls) {
    results.push_back(new_number(absorb(all.fingerprint, results.size())));
    results.back().ball = ball;
  }
  return results;
}

ExactNumber Exact::floor(const ExactNumber& x) {
  ExactNumber integer = new_number(note_step(Operation::floor, x, x));
  narrow_or_leave(x, detail::tolerance(Ball::from_integer(1), 2), "a floor");
  // Only the integer that is nearest to the midpoint can be in the ball.
  arf_ptr n = arb_midref(integer.ball.get());
  arf_set(n, arb_midref(x.ball.get()));
  if (arf_is_int(n) == 0) {
    arf_set_d(n, 0.5);
    arf_add(n, n, arb_midref(x.ball.get()), arb_bits(x.ball.get()) + 2, ARF_RND_FLOOR);
    arf_floor(n, n);
  }
  if (arb_ge(x.ball.get(), integer.ball.get()) != 0 || order_of(x, integer, "a floor") >= 0) {
    return integer;
  }
  arf_sub_ui(n, n, 1, ARF_PREC_EXACT, ARF_RND_DOWN);
  integer.history = nullptr;
  return integer;
}

}  // namespace bss
