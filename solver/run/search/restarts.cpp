#include <algorithm>

#include "solver/run/forecast.hpp"
#include "solver/run/search/budgets.hpp"
#include "solver/run/search/search.hpp"
#include "solver/run/search/sweep.hpp"

namespace smale17::detail {

Result restart(const Problem& problem, std::size_t first, bool short_try) {
  const Rule rule{problem.method.model, problem.method.tracker, true};
  const budget::Restarts budgets(*problem.system(), rule);
  const auto per_step = static_cast<double>(step_cost(problem.shape(), rule).total());
  // By what `auto` would choose, so that a proof stops where the plain run does.
  const auto weight = [&](const Plan& plan) {
    return choose_arithmetic(Arithmetic::automatic, budgets.forecast(plan.number)) ==
                   Arithmetic::mpfr
               ? budget::mpfr_effort(plan.usual_step_bits())
               : budget::lane_effort(problem.shape());
  };

  Sweep sweep{first, budgets.paths(), [&](std::size_t number) {
                const auto own = std::make_shared<Problem>(problem);
                own->arithmetic = choose_arithmetic(problem.arithmetic, budgets.forecast(number));
                Plan plan{own, number};
                budgets.set(plan);
                if (!short_try) return plan;
                // A path that either limit ends has spent the whole try.
                const double steps = budget::kFirstTryEffort / per_step;
                plan.max_steps =
                    std::min(plan.max_steps, 1 + static_cast<std::uint64_t>(steps / weight(plan)));
                plan.max_unsafe_steps =
                    [usual = plan.max_unsafe_steps,
                     most = steps / budget::mpfr_effort(plan.usual_step_bits())](double mu_bits) {
                      return std::min(usual(mu_bits), most);
                    };
                return plan;
              }};
  if (short_try) {
    sweep.last = std::min(sweep.last, budget::first_try_paths(problem.shape()));
    sweep.share = [&](const Plan& plan, const Round& round) {
      return budget::effort(plan, round, weight(plan)) / budget::kFirstTryEffort;
    };
  }
  return run_sweep(problem, sweep);
}

}  // namespace smale17::detail
