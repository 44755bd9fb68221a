#include "bss/interop.hpp"

#include <algorithm>

namespace bss::detail {
namespace {

void need_finite(mpfr_srcptr x) {
  if (mpfr_number_p(x) == 0) throw std::domain_error("an infinity or a NaN is no real number");
}

void need_denominator(mpq_srcptr q) {
  if (mpz_sgn(mpq_denref(q)) == 0) divided_by_zero();
}

/// Whether a target of `room` bits must be widened for a number of `bits`.
bool must_widen(mpfr_prec_t room, mpfr_prec_t bits, bool allowed) {
  if (room < bits && !allowed) throw std::domain_error("the target has too few bits");
  return room < bits;
}

}  // namespace

Float exact_float(mpfr_srcptr x) {
  need_finite(x);
  Float copy(mpfr_get_prec(x));
  mpfr_set(copy.get(), x, MPFR_RNDN);
  return copy;
}

Float exact_float(mpq_srcptr q) {
  need_denominator(q);
  // q may not be in lowest terms, and mpfr_set_q wants that. A quotient of integers does not.
  const auto bits = static_cast<mpfr_prec_t>(mpz_sizeinbase(mpq_numref(q), 2));
  Float x(std::max<mpfr_prec_t>(bits, 2));
  if (mpfr_set_z(x.get(), mpq_numref(q), MPFR_RNDN) != 0 ||
      mpfr_div_z(x.get(), x.get(), mpq_denref(q), MPFR_RNDN) != 0) {
    throw std::domain_error(
        "no binary float holds this fraction: use Rational, or round it with from_rational");
  }
  return x;
}

Float exact_float(double x) {
  Float copy(std::numeric_limits<double>::digits);
  mpfr_set_d(copy.get(), x, MPFR_RNDN);
  need_finite(copy.get());
  return copy;
}

double exact_double(const Float& x) {
  const double nearest = Mpfr::to_double(x);
  if (mpfr_cmp_d(x.get(), nearest) != 0) throw std::domain_error("no double holds this number");
  return nearest;
}

void set_exactly(mpq_ptr target, mpq_srcptr q) {
  need_denominator(q);
  mpz_set(mpq_numref(target), mpq_numref(q));
  mpz_set(mpq_denref(target), mpq_denref(q));
  mpq_canonicalize(target);
}

void set_exactly(mpq_ptr target, mpfr_srcptr x) {
  need_finite(x);
  mpfr_get_q(target, x);
  mpq_canonicalize(target);
}

void set_exactly(mpfr_ptr target, const Float& x, bool widen) {
  const mpfr_prec_t bits = mpfr_min_prec(x.get());
  if (must_widen(mpfr_get_prec(target), bits, widen)) mpfr_set_prec(target, mpfr_get_prec(x.get()));
  mpfr_set(target, x.get(), MPFR_RNDN);
}

// Both parts get one precision, since Boost takes mpc_get_prec for it.
void set_exactly(mpc_ptr target, const Float& re, const Float& im, bool widen) {
  const mpfr_prec_t room =
      std::min(mpfr_get_prec(mpc_realref(target)), mpfr_get_prec(mpc_imagref(target)));
  if (must_widen(room, std::max(mpfr_min_prec(re.get()), mpfr_min_prec(im.get())), widen)) {
    mpc_set_prec(target, std::max(mpfr_get_prec(re.get()), mpfr_get_prec(im.get())));
  }
  mpc_set_fr_fr(target, re.get(), im.get(), MPC_RNDNN);
}

}  // namespace bss::detail
