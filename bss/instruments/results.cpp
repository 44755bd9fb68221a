#include "bss/instruments/results.hpp"

#include "bss/arithmetic/exact/prover.hpp"
#include "bss/arithmetic/ranged.hpp"
#include "bss/arithmetic/shadow.hpp"

namespace bss {
namespace {

/// Exact, if the number is a binary fraction.
Enclosure ball_of(const mpq_class& q, long exponent, long digits) {
  const auto length = static_cast<long>(mpz_sizeinbase(q.get_num_mpz_t(), 2));
  const Mpfr::Precision precision(length + detail::bits_of_digits(digits) + 64);
  Enclosure ball = Ball::from_rational(q.get_mpq_t());
  arb_mul_2exp_si(ball.get(), ball.get(), exponent);
  return ball;
}

Leaf leaf_of_cells(const std::vector<detail::Cell>& cells, long digits) {
  Leaf leaf{Leaf::Kind::counted};
  if (std::any_of(cells.begin(), cells.end(), [](const auto& x) { return sentinel_in(x) != 0; })) {
    if (cells.size() == 1) return {Leaf::Kind::text, {}, std::to_string(sentinel_in(cells[0]))};
    throw NotChecked("a complex number with an infinite part, or a NaN, has no digits to check");
  }
  if (const auto* re = exact_in(cells[0])) {
    if (detail::Prover* prover = detail::Prover::current()) prover->note_returned();
    if (cells.size() == 1) return {leaf.kind, {Exact::enclose(*re, digits)}};
    const auto* im = exact_in(cells[1]);
    if (im == nullptr) throw MachineError("the parts of this number are of two machines");
    const auto balls = Exact::enclose(*re, *im, digits);
    return {leaf.kind, {balls[0], balls[1]}};
  }
  if (ranged_in(cells[0]) != nullptr) {
    for (const detail::Cell& cell : cells) leaf.terms.push_back(ranged_in(cell)->term);
    return leaf;
  }
  double worst = -HUGE_VAL;
  for (const detail::Cell& cell : cells) {
    mpq_class q;
    const long exponent = read_cell(cell, q.get_mpq_t());
    leaf.parts.push_back(ball_of(q, exponent, digits));
    if (const auto* shadow = shadow_in(cell); shadow != nullptr && shadow->error > worst) {
      worst = shadow->error;
      leaf.losses = shadow->by_line;
    }
  }
  return leaf;
}

/// Another machine's number has been rounded in its own way, and must not pass for this one's.
detail::Cell own_cell(const Number& x) {
  const detail::Held& held = read_out(x).value;
  if (held.machine == detail::running_machine().serial) return held.cell;
  return detail::Chosen::execute(Instruction::round, held, held, held).cell;
}

/// Sums of squares, as balls.
struct Squares {
  void add(const Leaf& got, const Leaf& right) {
    for (std::size_t k = 0; k < std::max(got.parts.size(), right.parts.size()); ++k) {
      const auto part = [k](const Leaf& x) {
        return k < x.parts.size() ? x.parts[k] : Enclosure();
      };
      const Enclosure gap = Ball::sub(part(got), part(right));
      errors = Ball::add(errors, Ball::mul(gap, gap));
      sizes = Ball::add(sizes, Ball::mul(part(right), part(right)));
    }
  }

  /// The error, of which a true zero has an absolute one.
  Enclosure error(Error kind) const {
    Enclosure ratio = errors;
    if (kind != Error::absolute && arb_is_zero(sizes.get()) == 0)
      detail::divide(ratio.get(), errors.get(), sizes.get(), Mpfr::bits());
    return Ball::sqrt_nonnegative(ratio);
  }

  Enclosure errors, sizes;
};

/// A ball around the error of each leaf. It is not finite where a text differs.
std::vector<Enclosure> errors_of(const std::vector<Leaf>& rounded, const std::vector<Leaf>& proved,
                                 Error error) {
  const Mpfr::Precision precision(128);
  std::vector<Enclosure> errors(proved.size());
  std::vector<std::size_t> in_norm;
  Squares all;
  for (std::size_t k = 0; k < proved.size(); ++k) {
    if (rounded[k].parts.empty() || proved[k].parts.empty()) {
      const bool same =
          rounded[k].parts.empty() && proved[k].parts.empty() && rounded[k].text == proved[k].text;
      if (!same) arb_pos_inf(errors[k].get());
    } else if (error == Error::norm && proved[k].kind == Leaf::Kind::counted) {
      all.add(rounded[k], proved[k]);
      in_norm.push_back(k);
    } else {
      Squares one;
      one.add(rounded[k], proved[k]);
      errors[k] = one.error(error);
    }
  }
  const Enclosure of_all = all.error(error);
  for (const std::size_t k : in_norm) errors[k] = of_all;
  return errors;
}

}  // namespace

Leaf leaf_of(const Number& x, long digits) { return leaf_of_cells({own_cell(x)}, digits); }

Leaf leaf_of(const ComplexNumber& z, long digits) {
  return leaf_of_cells({own_cell(z.re), own_cell(z.im)}, digits);
}

Leaf leaf_of(const Real<Exact>& x, long digits) {
  return {Leaf::Kind::counted, {Exact::enclose(read_out(x), digits)}};
}

Leaf leaf_of(const Complex<Exact>& z, long digits) {
  const auto balls = Exact::enclose(read_out(z.re), read_out(z.im), digits);
  return {Leaf::Kind::counted, {balls[0], balls[1]}};
}

// These two have been rounded, whatever the machine is.
Leaf leaf_of(const Real<Mpfr>& x, long /*digits*/) {
  return {Leaf::Kind::floating, {Ball::around(read_out(x), {})}};
}

Leaf leaf_of(const Complex<Mpfr>& z, long /*digits*/) {
  return {Leaf::Kind::floating,
          {Ball::around(read_out(z.re), {}), Ball::around(read_out(z.im), {})}};
}

Leaf plain_leaf(Leaf::Kind kind, const std::vector<std::pair<mpq_class, long>>& parts,
                long digits) {
  Leaf leaf{kind};
  for (const auto& [q, exponent] : parts) leaf.parts.push_back(ball_of(q, exponent, digits));
  return leaf;
}

Leaf detail::floating_leaf(std::initializer_list<long double> parts) {
  Leaf leaf{Leaf::Kind::floating};
  for (const long double x : parts) {
    if (!std::isfinite(x)) return {leaf.kind, {}, std::to_string(x)};
    leaf.parts.push_back(ball_of(Dyadic::of(x).rational(), 0, 1));
  }
  return leaf;
}

void detail::unknown_leaf() {
  throw NotChecked(
      "the algorithm returned an object in which no digits can be checked. Return its numbers in a "
      "tuple or a container");
}

std::vector<double> correct_digits(const std::vector<Leaf>& rounded,
                                   const std::vector<Leaf>& proved, Error error) {
  const Mpfr::Precision precision(64);
  std::vector<double> digits;
  for (const Enclosure& x : errors_of(rounded, proved, error)) {
    Enclosure most;
    arb_get_abs_ubound_arf(arb_midref(most.get()), x.get(), 64);
    const double found = arb_is_zero(x.get()) != 0 ? HUGE_VAL
                         : arb_is_finite(x.get()) == 0
                             ? 0
                             : -Ball::to_double(Ball::log(most)) / std::log(10.0);
    digits.push_back(found > 0 ? std::floor(100 * found) / 100 : 0);
  }
  return digits;
}

double largest_error(const std::vector<Leaf>& rounded, const std::vector<Leaf>& proved,
                     Error error) {
  if (rounded.size() != proved.size()) return HUGE_VAL;
  double largest = 0;
  for (const Enclosure& x : errors_of(rounded, proved, error)) {
    Enclosure least;
    arb_get_abs_lbound_arf(arb_midref(least.get()), x.get(), 128);
    largest = std::max(largest, arb_is_finite(x.get()) != 0
                                    ? arf_get_d(arb_midref(least.get()), ARF_RND_FLOOR)
                                    : HUGE_VAL);
  }
  return largest;
}

}  // namespace bss
