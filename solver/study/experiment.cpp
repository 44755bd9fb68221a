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
    return unless_interrupted(solve(*problem.system, problem.options));
  }
  problem.options = resolve(problem.options, problem.shape());
  submit_run(engine, std::make_shared<Problem>(std::move(problem)), std::move(unless_interrupted));
}

Json to_json(const std::optional<Interval>& interval, double scale) {
  return interval ? Json::array({interval->low * scale, interval->high * scale}) : Json();
}

}  // namespace smale17::detail
