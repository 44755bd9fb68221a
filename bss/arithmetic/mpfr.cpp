#include "bss/arithmetic/mpfr.hpp"

#include <algorithm>
#include <limits>
#include <ostream>

#include "bss/arithmetic/rounding.hpp"

namespace bss {
namespace {

using detail::mpfr_format;
using detail::rounded;

std::size_t limbs_for(mpfr_prec_t bits) { return mpfr_custom_get_size(bits) / sizeof(mp_limb_t); }

}  // namespace

mp_limb_t* Float::allocate(mpfr_prec_t bits) { return new mp_limb_t[limbs_for(bits)](); }

void Float::copy_long(const Float& other) {
  set_zero(MPFR_PREC_MIN, limbs_.data());  // so that nothing is freed if the allocation throws
  mp_limb_t* limbs = allocate(other.bits());
  std::copy_n(other.significand(), limbs_for(other.bits()), limbs);
  value_ = other.value_;
  mpfr_custom_move(&value_, limbs);
}

std::ostream& operator<<(std::ostream& out, const Float& x) {
  const auto has = [&](std::ios::fmtflags flag) { return (out.flags() & flag) != 0; };
  const int notation = (has(std::ios::fixed) ? 1 : 0) + (has(std::ios::scientific) ? 2 : 0);
  const double near = Mpfr::to_double(x);
  if (notation == 3 && mpfr_cmp_d(x.get(), near) == 0) return out << near;  // MPFR's digits differ.
  const std::string format = std::string("%") + (has(std::ios::showpos) ? "+" : "") +
                             (has(std::ios::showpoint) ? "#" : "") + ".*R" +
                             (has(std::ios::uppercase) ? "GFEA" : "gfea")[notation];
  auto digits = static_cast<int>(notation == 3 ? -1 : out.precision());
  if (digits == std::numeric_limits<int>::max()) {  // numeric_limits' max_digits10
    digits = static_cast<int>(mpfr_get_str_ndigits(10, mpfr_get_prec(x.get())));
  }
  char* text = nullptr;
  if (mpfr_asprintf(&text, format.c_str(), digits, x.get()) < 0)
    throw std::length_error("too many digits");
  const std::unique_ptr<char, void (*)(char*)> owner(text, mpfr_free_str);
  return out << text;
}

Range Mpfr::range() {
  const auto emax = static_cast<int>(mpfr_format.emax);
  return {static_cast<int>(bits()), emax != 0 ? 2 - emax : static_cast<int>(MPFR_EMIN_DEFAULT),
          static_cast<int>(mpfr_get_exp(detail::largest_of(mpfr_format).get()))};
}

void Mpfr::set_format(long bits, Rounding rounding) { mpfr_format = {bits, rounding}; }

Float Mpfr::from_integer(long k) { return rounded(mpfr_set_si, k); }
Float Mpfr::from_rational(mpq_srcptr q) { return rounded(mpfr_set_q, q); }
Float Mpfr::from_double(double x) { return rounded(mpfr_set_d, x); }
Float Mpfr::round(const Float& x) { return rounded(mpfr_set, x.get()); }
Float Mpfr::pi() { return rounded(mpfr_const_pi); }

Float Mpfr::add(const Float& a, const Float& b) { return rounded(mpfr_add, a.get(), b.get()); }
Float Mpfr::sub(const Float& a, const Float& b) { return rounded(mpfr_sub, a.get(), b.get()); }
Float Mpfr::neg(const Float& a) { return rounded(mpfr_neg, a.get()); }
Float Mpfr::mul(const Float& a, const Float& b) { return rounded(mpfr_mul, a.get(), b.get()); }

Float Mpfr::div(const Float& a, const Float& b) {
  if (mpfr_zero_p(b.get())) detail::divided_by_zero();
  return rounded(mpfr_div, a.get(), b.get());
}

Float Mpfr::sqrt(const Float& a) {
  if (mpfr_sgn(a.get()) < 0) detail::negative_root();
  return rounded(mpfr_sqrt, a.get());
}

Float Mpfr::fused(const Float& a, const Float& b, const Float& c) {
  return rounded(mpfr_fma, a.get(), b.get(), c.get());
}

Float Mpfr::floor(const Float& x) { return rounded(mpfr_rint_floor, x.get()); }

std::uint64_t Mpfr::digest(const Float& integer) {
  mpz_t z;
  mpz_init(z);
  mpfr_get_z(z, integer.get(), MPFR_RNDD);
  const std::uint64_t residue = mpz_fdiv_ui(z, 4294967291UL);
  mpz_clear(z);
  return residue;
}

}  // namespace bss
