// A step rule of one's own: the paper's, with another constant.
#include <iostream>

#include "solver/run/random.hpp"
#include "solver/run/solve.hpp"

struct Scaled {
  std::string name;
  int constant;

  template <class A>
  smale17::Real<A> step_rule(const smale17::StepAt<A>& at) const {
    return 1 / (constant * at.D_3_2 * at.mu2);
  }
};

int main() {
  const smale17::System system = smale17::random_system(smale17::Shape({1, 2}), 1, 0);
  const auto steps_with = [&](const Scaled& rule) {
    smale17::Options options;
    options.variant = smale17::variant_of(rule);
    const smale17::Result result = smale17::solve(system, options);
    std::cout << rule.name << ": " << name(result.status) << ", " << result.steps() << " steps\n";
    return result.steps();
  };
  steps_with({"bold", 20});
  return steps_with({"as printed", 101}) == smale17::solve(system).steps() ? 0 : 1;
}
