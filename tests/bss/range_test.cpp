// Moduli, roots and quotients over all the exponents of a format, against MPC.
#include <doctest/doctest.h>
#include <mpc.h>

#include <complex>
#include <random>

#include "bss/bss.hpp"

namespace ranges {

using bss::ComplexNumber;
using bss::Number;

/// An mpc_t with ample bits.
struct Reference {
  Reference() { mpc_init2(z, 200); }
  explicit Reference(const ComplexNumber& w) : Reference() {
    mpc_set_d_d(z, to_double(w.re), to_double(w.im), MPC_RNDNN);
  }
  ~Reference() { mpc_clear(z); }
  Reference(const Reference&) = delete;
  Reference& operator=(const Reference&) = delete;

  std::complex<long double> value() const {
    return {mpfr_get_ld(mpc_realref(z), MPFR_RNDN), mpfr_get_ld(mpc_imagref(z), MPFR_RNDN)};
  }

  mpc_t z;
};

TEST_CASE("abs, sqrt, / and hypot are right wherever the result fits the format") {
  std::mt19937_64 random(1);
  for (const bss::FloatFormat format : {bss::float16, bss::float32, bss::float64}) {
    bss::Machine machine({.format = format});
    const int emax = static_cast<int>(format.emax),
              least = 2 - emax - static_cast<int>(format.bits);
    const long double unit = std::ldexp(1.0L, 1 - static_cast<int>(format.bits));
    const long double largest = std::ldexp(2 - unit, emax);
    std::uniform_int_distribution exponents(least, emax);
    const auto part = [&](int exponent) {
      const double size = std::ldexp(std::uniform_real_distribution(1.0, 1.99)(random), exponent);
      return machine.real(random() % 16 == 0 ? 0 : random() % 2 == 0 ? size : -size);
    };
    const auto draw = [&] {
      const int exponent = exponents(random);
      return ComplexNumber(part(exponent), part(random() % 2 == 0 ? exponent : exponents(random)));
    };
    int checked = 0;
    const auto check = [&](const Reference& reference, long double units, auto operation) {
      const std::complex<long double> right = reference.value();
      if (std::abs(right) > largest * (1 - units * unit)) return;
      const ComplexNumber got = operation();
      const std::complex<long double> found(to_double(got.re), to_double(got.im));
      REQUIRE(std::abs(found - right) <= units * unit * std::abs(right) + std::ldexp(1.0L, least));
      ++checked;
    };
    for (int trial = 0; trial < 3000; ++trial) {
      const ComplexNumber z = draw(), w = draw();
      INFO(name(format), ": ", z, " and ", w);
      Reference right(0), x(z.re);
      mpc_abs(mpc_realref(right.z), Reference(z).z, MPFR_RNDN);
      check(right, 1.5, [&] { return abs(z); });
      check(right, 1.5, [&] { return hypot(z.re, z.im); });
      mpc_sqrt(right.z, Reference(z).z, MPC_RNDNN);
      check(right, 2, [&] { return sqrt(z); });
      if (w == 0) continue;
      mpc_div(right.z, Reference(z).z, Reference(w).z, MPC_RNDNN);
      check(right, 3, [&] { return z / w; });
      mpc_div(right.z, x.z, Reference(w).z, MPC_RNDNN);
      check(right, 3, [&] { return z.re / w; });
    }
    CHECK(checked > 12'000);
  }
}

TEST_CASE("the room for the steps is free, and a result beyond the format is still a fault") {
  const bss::Machine machine({.format = bss::float64});
  const ComplexNumber tiny(3e-200, 4e-200), huge(1.5e308, 1.5e308);
  CHECK(bss::measure([&] { abs(tiny), sqrt(tiny), huge / huge, hypot(tiny.re, 0); }).total() == 32);
  CHECK_THROWS_AS(abs(huge), bss::Overflow);
  CHECK_THROWS_AS(huge / tiny, bss::Overflow);
  CHECK(tiny.re * tiny.re == 0);
}

}  // namespace ranges
