// The C++ twin of `algorithm` in bss_test.py. It prints each machine's result and ledger.
#include <iostream>

#include "bss/arithmetic/rational.hpp"
#include "bss/core/floor.hpp"
#include "bss/core/sort.hpp"
#include "bss/interop.hpp"

namespace {

template <bss::Scalar A>
bss::Real<A> algorithm() {
  using Real = bss::Real<A>;
  std::vector<Real> values;
  for (int k = 1; k <= 12; ++k) values.push_back(Real(k * k * 37 % 101 - 50) / 7);
  {
    const bss::Scope scope(bss::Phase("sort"));
    bss::sort(values);
  }
  const bss::Scope scope(bss::Phase("horner"));
  const bss::Complex<A> z{values[3], values[8]};
  bss::Complex<A> w;
  for (const Real& x : values) w = x >= 0 ? x * (w * z) + z : conj(w) / z - z;
  const bss::Scope inner(bss::Phase("floor"));
  const Real whole = bss::floor(w.re);
  return sqrt(whole * whole) + abs(w.im);
}

template <bss::Scalar A>
void print() {
  boost::multiprecision::mpq_rational result;
  const bss::Ledger ledger = bss::measure([&] { read_out(algorithm<A>(), result); });
  std::cout << result;
  for (const bss::Phase phase : ledger.phases()) {
    std::cout << ';' << phase.name();
    for (const bss::Kind kind : bss::kOperations) std::cout << ' ' << ledger[phase][kind];
  }
  std::cout << '\n';
}

}  // namespace

int main() try {
  print<bss::Rational>();
  for (const auto rounding : {bss::Rounding::nearest, bss::Rounding::toward_zero, bss::Rounding::up,
                              bss::Rounding::down}) {
    const bss::Mpfr::Precision precision(70, rounding);
    print<bss::Mpfr>();
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
