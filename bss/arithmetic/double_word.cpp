#include "bss/arithmetic/double_word.hpp"

#include <algorithm>

#include "bss/arithmetic/mpfr.hpp"

namespace bss {
namespace {

constexpr long kOracleBits = 127;

}  // namespace

DoubleWord::Register DoubleWord::from_float(const Float& x) {
  const double hi = Mpfr::to_double(x);
  Float rest(53);
  mpfr_sub_d(rest.get(), x.get(), hi, MPFR_RNDN);
  const double lo = std::isfinite(hi) ? Mpfr::to_double(rest) : 0;
  const double sum = hi + lo;  // not hi, if lo has been rounded to half an ulp
  return {sum, lo == 0 ? 0 : lo - (sum - hi)};
}

Float DoubleWord::to_float(const Register& x) {
  const bool has_low = x.lo != 0 && std::isnormal(x.hi) && std::isfinite(x.lo);
  Float sum(std::max<long>(kOracleBits, has_low ? std::ilogb(x.hi) - std::ilogb(x.lo) + 54 : 0));
  mpfr_set_d(sum.get(), x.hi, MPFR_RNDN);
  if (has_low) mpfr_add_d(sum.get(), sum.get(), x.lo, MPFR_RNDN);
  return sum;
}

DoubleWord::Register DoubleWord::from_rational(mpq_srcptr q) {
  Double::from_rational(q);               // which checks the range
  const Mpfr::Precision precision(2200);  // the two words may lie far apart
  return from_float(Mpfr::from_rational(q));
}

DoubleWord::Register DoubleWord::pi() {
  const Mpfr::Precision precision(kOracleBits);
  return from_float(Mpfr::pi());
}

void DoubleWord::cos_sin(const Register& x, Register& cos, Register& sin) {
  Float c(kOracleBits);
  Float s(kOracleBits);
  mpfr_sin_cos(s.get(), c.get(), to_float(x).get(), MPFR_RNDN);
  cos = from_float(c);
  sin = from_float(s);
}

DoubleWord::Register DoubleWord::atan2(const Register& y, const Register& x) {
  const Mpfr::Precision precision(kOracleBits);
  return from_float(Mpfr::atan2(to_float(y), to_float(x)));
}

DoubleWord::Register DoubleWord::floor(const Register& x) {
  const double hi = std::floor(x.hi);
  return add({hi, 0}, {hi == x.hi ? std::floor(x.lo) : 0, 0});
}

DoubleWord::Register DoubleWord::oracle(Instruction oracle, const Register& a, const Register& b) {
  const Mpfr::Precision precision(kOracleBits);
  const Float value = Mpfr::oracle(oracle, to_float(a), to_float(b));
  const Register words = finite(from_float(value));
  if (!std::isnormal(words.hi) && !mpfr_zero_p(value.get())) detail::underflowed();
  return words;
}

std::uint64_t DoubleWord::digest(const Register& integer) {
  return Mpfr::digest(to_float(integer));
}

}  // namespace bss
