#include "solver/study/experiment.hpp"

#include <nlohmann/json.hpp>

#include "solver/run/solve.hpp"

namespace smale17::detail {

void Sample::run(Problem problem, std::function<void(Result)> then) const {
  auto unless_interrupted = [then = std::move(then)](Result result) {
    if (result.status != Status::interrupted) then(std::move(result));
  };
  if (problem.options.exactness != Exactness::fixed) {
    problem.options.digits = 0;
    Problem sample{problem.system, problem.options};
    sample.is_sample = true;
    return unless_interrupted(solve_problem(std::move(sample)));
  }
  problem.options = resolve(problem.options, problem.shape());
  submit_run(engine, std::make_shared<Problem>(std::move(problem)), std::move(unless_interrupted));
}

Json to_json(const std::optional<Interval>& interval, double scale) {
  return interval ? Json::array({interval->low * scale, interval->high * scale}) : Json();
}

}  // namespace smale17::detail
