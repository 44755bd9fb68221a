#include "bss/arithmetic/double.hpp"

#include <numbers>

#include "bss/arithmetic/mpfr.hpp"

namespace bss {
namespace detail {

double IeeeDouble::from_rational(mpq_srcptr q) {
  const Mpfr::Precision precision(53);  // mpq_get_d would truncate
  return Mpfr::to_double(Mpfr::from_rational(q));
}

double IeeeDouble::pi() { return std::numbers::pi; }

void IeeeDouble::cos_sin(double x, double& cos, double& sin) {
  cos = std::cos(x);
  sin = std::sin(x);
}

std::uint64_t IeeeDouble::digest(double integer) {
  const Mpfr::Precision precision(53);
  return Mpfr::digest(Mpfr::from_double(integer));
}

namespace {

/// `result` should be mantissa·2^exponent, which is what an unbounded exponent would have given.
void check(double result, double mantissa, int exponent) {
  if (!std::isfinite(result)) return overflowed();
  if (std::ldexp(result, -exponent) != mantissa) underflowed();
}

/// Of 53 bits.
double within_range(const Float& rounded) {
  const double x = finite(Mpfr::to_double(rounded));
  if (mpfr_cmp_d(rounded.get(), x) != 0) underflowed();
  return x;
}

}  // namespace

void check_product(double result, double a, double b) {
  int i = 0;
  int j = 0;
  const double mantissa = std::frexp(a, &i) * std::frexp(b, &j);
  check(result, mantissa, i + j);
}

void check_quotient(double result, double a, double b) {
  int i = 0;
  int j = 0;
  const double mantissa = std::frexp(a, &i) / std::frexp(b, &j);
  check(result, mantissa, i - j);
}

}  // namespace detail

double Double::from_rational(mpq_srcptr q) {
  const Mpfr::Precision precision(53);
  return detail::within_range(Mpfr::from_rational(q));
}

double Double::oracle(Instruction oracle, double a, double b) {
  const Mpfr::Precision precision(53);
  return detail::within_range(Mpfr::oracle(oracle, Mpfr::from_double(a), Mpfr::from_double(b)));
}

double Double::fused(double a, double b, double c) {
  const Mpfr::Precision precision(53);
  return detail::within_range(
      Mpfr::fused(Mpfr::from_double(a), Mpfr::from_double(b), Mpfr::from_double(c)));
}

double Double::atan2(double y, double x) {
  const double angle = IeeeDouble::atan2(y, x);
  if (!std::isnormal(angle) && y != 0) detail::underflowed();
  return angle;
}

}  // namespace bss
