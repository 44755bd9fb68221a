// Prints the CPU seconds of a (2,2,2) step on MPFR at 127 bits, counted and uncounted.
// Then those of an elimination at 127 bits, on bss::Number and on bss::Real<bss::Mpfr>.
// Then those of bss::prove, and of one run on MPFR at the bits that it ended with, for a stable run
// and for a chaotic one. Then those of a long run with ties, Calcium's included.
#include <sys/resource.h>

#include <cstdio>

#include "bss/instruments/prove.hpp"
#include "solver/algorithm/dbp.hpp"
#include "solver/run/random.hpp"

namespace {

using namespace smale17;

double cpu_seconds() {
  double sum = 0;
  for (const auto who : {RUSAGE_SELF, RUSAGE_CHILDREN}) {
    rusage usage{};
    getrusage(who, &usage);
    for (const timeval& t : {usage.ru_utime, usage.ru_stime}) {
      sum += static_cast<double>(t.tv_sec) + 1e-6 * static_cast<double>(t.tv_usec);
    }
  }
  return sum;
}

template <bss::Scalar A>
class Walk {
 public:
  explicit Walk(const Shape& shape) : machine_(shape, Model::bss), stepper_(shape, {}) {
    const Vector<A> f = machine_.input(random_system(shape, 1, 0));
    const RoundStart<A> round = start_round(machine_, f, Real<A>(1 << 20));
    start_ = homotopy(machine_, f, round.pair->g, round.pair->eta, Tracker::paper);
    stepper_.begin(start_);
  }

  double seconds_a_step() {
    constexpr int kSteps = 100;
    Homotopy<A> state = start_;
    const double start = cpu_seconds();
    for (int k = 0; k < kSteps; ++k) stepper_.step(state);
    return (cpu_seconds() - start) / kSteps;
  }

 private:
  Machine<A> machine_;
  Stepper<A> stepper_;
  Homotopy<A> start_;
};

void counted_and_uncounted() {
  constexpr int kTurns = 501;  // so that both meet the same noise
  const Shape shape({2, 2, 2});
  Walk<bss::Mpfr> counted(shape);
  Walk<bss::Uncounted<bss::Mpfr>> uncounted(shape);
  std::vector<double> with, without;
  for (int turn = 0; turn < kTurns; ++turn) {
    with.push_back(counted.seconds_a_step());
    without.push_back(uncounted.seconds_a_step());
  }
  std::ranges::sort(with);
  std::ranges::sort(without);
  std::printf("%g %g ", with[kTurns / 2], without[kTurns / 2]);
}

template <class real>
double seconds_of_elimination() {
  constexpr int n = 120;
  std::mt19937 random(1);
  std::vector<std::vector<real>> a(n);
  for (auto& row : a) std::generate_n(std::back_inserter(row), n, [&] { return real(random()); });
  const double start = cpu_seconds();
  for (int k = 0; k < n; ++k) {
    for (int i = k + 1; i < n; ++i) {
      const real factor = a[i][k] / a[k][k];
      for (int j = k + 1; j < n; ++j) a[i][j] -= factor * a[k][j];
    }
  }
  return cpu_seconds() - start;
}

template <class Block>
double least_seconds(Block block) {
  double least = 1e300;
  for (int turn = 0; turn < 3; ++turn) {
    const double start = cpu_seconds();
    block();
    least = std::min(least, cpu_seconds() - start);
  }
  return least;
}

template <class Algorithm>
void against_mpfr(Algorithm algorithm) {
  long bits = 0;
  const double proved = least_seconds([&] { bits = bss::prove(algorithm, {.digits = 30}).bits; });
  const bss::Mpfr::Precision precision(bits);
  std::printf("%g %g ", proved, least_seconds([&] { algorithm(bss::Mpfr()); }));
}

/// A million operations, of all five kinds.
template <class A>
Real<A> stable(int ties) {
  constexpr int kSteps = 200'000;
  const Real<A> factor = Real<A>(2) / 3;
  Real<A> x = 1;
  for (int k = 0; k < kSteps; ++k) {
    x = factor * x + 1 / sqrt(x);
    if (x < factor) break;
    if (ties > 0 && k % (kSteps / ties) == 0 && x * sqrt(Real<A>(2)) * sqrt(Real<A>(8)) != 4 * x)
      break;
  }
  return x;
}

}  // namespace

int main() {  // NOLINT(bugprone-exception-escape): a fault here should abort
  counted_and_uncounted();
  double chosen = 1e9;
  double fixed = 1e9;
  for (int turn = 0; turn < 9; ++turn) {
    const bss::Machine machine;
    chosen = std::min(chosen, seconds_of_elimination<bss::Number>());
    fixed = std::min(fixed, seconds_of_elimination<bss::Real<bss::Mpfr>>());
  }
  std::printf("%g %g ", chosen, fixed);
  against_mpfr([]<class A>(A) { return stable<A>(0); });
  against_mpfr([]<class A>(A) {
    const Real<A> r = Real<A>(39) / 10;
    Real<A> x = Real<A>(3) / 10;
    for (int k = 0; k < 10'000; ++k) x = r * x * (1 - x);
    return x;
  });
  std::printf("%g\n", least_seconds([] { bss::prove([]<class A>(A) { return stable<A>(100); }); }));
}
