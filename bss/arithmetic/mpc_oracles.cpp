#include "bss/arithmetic/mpc_oracles.hpp"

#include <mpc.h>

namespace bss::detail {
namespace {

/// Stochastic rounding starts from a result of 64 bits more, as for the five operations.
mpfr_prec_t working_bits() { return mpfr_format.bits + (mpfr_format.stochastic ? 64 : 0); }

Float in_format(mpfr_srcptr x) {
  Float copy(mpfr_get_prec(x));
  mpfr_set(copy.get(), x, MPFR_RNDN);
  return mpfr_format.stochastic ? Mpfr::round(copy) : copy;
}

/// re + i·im for MPC to read. It shares the limbs of its parts.
__mpc_struct view(const Float& re, const Float& im) { return {{*re.get()}, {*im.get()}}; }

}  // namespace

void mpc_cis(const Float& x, Float& cos, Float& sin) {
  const Float zero;
  const __mpc_struct ix = view(zero, x);
  mpc_t w;
  mpc_init2(w, working_bits());
  mpc_exp(w, &ix, MPC_RND(mpfr_format.mode, mpfr_format.mode));
  cos = in_format(mpc_realref(w));
  sin = in_format(mpc_imagref(w));
  mpc_clear(w);
}

Float mpc_argument(const Float& y, const Float& x) {
  const __mpc_struct z = view(x, y);
  Float angle(working_bits());
  mpc_arg(angle.get(), &z, mpfr_format.mode);
  return in_format(angle.get());
}

}  // namespace bss::detail
