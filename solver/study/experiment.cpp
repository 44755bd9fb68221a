#include "solver/study/experiment.hpp"

#include <nlohmann/json.hpp>

namespace smale17::detail {

void Sample::run(Problem problem, std::function<void(Result)> then) const {
  submit_run(engine, std::move(problem), [then = std::move(then)](Result result) {
    if (result.status != Status::interrupted) then(std::move(result));
  });
}

Json to_json(const std::optional<Interval>& interval, double scale) {
  return interval ? Json::array({interval->low * scale, interval->high * scale}) : Json();
}

}  // namespace smale17::detail
