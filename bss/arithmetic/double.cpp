#include "bss/arithmetic/double.hpp"

#include <numbers>

#include "bss/arithmetic/mpfr.hpp"

namespace bss {

double Double::from_rational(mpq_srcptr q) {
  const Mpfr::Precision precision(53);  // mpq_get_d would truncate
  return Mpfr::to_double(Mpfr::from_rational(q));
}

double Double::pi() { return std::numbers::pi; }

void Double::cos_sin(double x, double& cos, double& sin) {
  cos = std::cos(x);
  sin = std::sin(x);
}

std::uint64_t Double::digest(double integer) {
  const Mpfr::Precision precision(53);
  return Mpfr::digest(Mpfr::from_double(integer));
}

}  // namespace bss
