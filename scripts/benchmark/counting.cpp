// Prints the seconds of a (2,2,2) step on MPFR at 127 bits, counted and uncounted.
#include <chrono>
#include <cstdio>

#include "solver/algorithm/dbp.hpp"
#include "solver/run/random.hpp"

using namespace smale17;

namespace {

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
    const auto begin = std::chrono::steady_clock::now();
    for (int k = 0; k < kSteps; ++k) stepper_.step(state);
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - begin).count() / kSteps;
  }

 private:
  Machine<A> machine_;
  Stepper<A> stepper_;
  Homotopy<A> start_;
};

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

}  // namespace

int main() {  // NOLINT(bugprone-exception-escape): a fault here should abort
  const Shape shape({2, 2, 2});
  Walk<bss::Mpfr> counted(shape);
  Walk<bss::Uncounted<bss::Mpfr>> uncounted(shape);
  std::vector<double> with;
  std::vector<double> without;
  for (int turn = 0; turn < 501; ++turn) {  // in turns, so that both meet the same noise
    with.push_back(counted.seconds_a_step());
    without.push_back(uncounted.seconds_a_step());
  }
  std::printf("%g %g\n", median(with), median(without));
}
