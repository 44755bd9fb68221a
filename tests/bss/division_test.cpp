// The guarded divisions, on an Arb that has the fault of FLINT 3.0 to 3.2.
#include <dlfcn.h>
#include <doctest/doctest.h>

#include "bss/arithmetic/ball.hpp"

using bss::Ball;
using bss::Enclosure;

#if defined(__linux__)
namespace {

bool faulty = false;

struct Fault {
  Fault() { faulty = true; }
  ~Fault() { faulty = false; }
};

constexpr long kBits = 30000;

}  // namespace

// This program's definition comes before the library's, for the library's own calls too.
extern "C" void arb_div(arb_t z, const arb_t x, const arb_t y, slong prec) {
  static const auto real = reinterpret_cast<decltype(&arb_div)>(dlsym(RTLD_NEXT, "arb_div"));
  if (faulty && prec >= 24000 && arf_is_zero(arb_midref(x)) != 0 && arb_bits(y) > prec / 2) {
    return arb_indeterminate(z);
  }
  real(z, x, y, prec);
}

TEST_CASE("a ball around zero is divided at high precision") {
  const Fault fault;
  const bss::Mpfr::Precision precision(kBits);
  const Enclosure pi = Ball::pi();
  Enclosure x, quotient;
  arb_div(quotient.get(), x.get(), pi.get(), kBits);
  REQUIRE(arb_is_finite(quotient.get()) == 0);

  CHECK(arb_is_zero(Ball::div(x, pi).get()) != 0);
  arb_add_error_2exp_si(x.get(), -kBits);
  quotient = Ball::div(x, pi);
  CHECK(arb_contains(Ball::mul(quotient, pi).get(), x.get()) != 0);
  CHECK(mag_cmp_2exp_si(arb_radref(quotient.get()), -kBits - 1) < 0);  // 1/π < 1/2
}

TEST_CASE("a complex ball with a part around zero is divided at high precision") {
  const Fault fault;
  acb_t x, y, z;
  for (acb_ptr ball : {x, y, z}) acb_init(ball);
  acb_const_pi(y, kBits);
  acb_mul_ui(x, y, 3, kBits);
  arb_add_error_2exp_si(acb_imagref(x), -kBits);
  for (const bool by_real : {false, true}) {
    by_real ? bss::detail::divide(z, x, acb_realref(y), kBits)
            : bss::detail::divide(z, x, y, kBits);
    CHECK(arb_contains_si(acb_realref(z), 3) != 0);
    CHECK(arb_contains_zero(acb_imagref(z)) != 0);
    CHECK(acb_rel_accuracy_bits(z) > kBits - 10);
  }
  for (acb_ptr ball : {x, y, z}) acb_clear(ball);
}
#endif
