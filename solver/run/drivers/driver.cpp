#include "solver/run/drivers/driver.hpp"

namespace smale17::detail {
namespace {

Status status_after(End end) {
  static const std::map<End, Status> statuses{
      {End::reached, Status::not_certified}, {End::step_budget, Status::step_budget},
      {End::stalled, Status::stalled},       {End::fault, Status::fault},
      {End::undecided, Status::not_proved},  {End::stopped, Status::interrupted}};
  return statuses.contains(end) ? statuses.at(end) : Status::singular;
}

Plan next_plan(const std::shared_ptr<const Problem>& problem, const Result& so_far) {
  Plan plan{problem, so_far.rounds.size() + 1, problem->max_steps - so_far.steps()};
  if (plan.is_adaptive()) plan.max_steps = std::min(plan.max_steps, plan.adaptive_steps());
  return plan;
}

/// The paper's schedule has no end. A regular root of exact input needs a Q of about D times its
/// height in bits, so it is cut well past that.
bool is_last_round(const std::shared_ptr<const Problem>& problem, const Result& so_far) {
  if (problem->request->schedule != Schedule()) return !next_plan(problem, so_far).log2_Q();
  const std::size_t cap = std::clamp<std::size_t>(
      8 * static_cast<std::size_t>(problem->shape().D()) * height(*problem->system()), 256, 4096);
  return 2 * msb(so_far.rounds.back().Q) > cap;
}

/// Algorithm 3. Each round squares Q, splits the input, and runs HC′ from the noise's start pair.
/// Any other start has one round. A round shares lanes with those of other runs and ends later, so
/// its end submits the next.
void submit_rounds(Engine& engine, const std::shared_ptr<const Problem>& problem, Result result,
                   std::function<void(Result)> done) {
  Plan plan = next_plan(problem, result);
  auto go_on = [&engine, problem, result = std::move(result),
                done = std::move(done)](Round round) mutable {
    conclude(result, std::move(round));
    // Only a μ that was too large for Q, or infinite, calls for another round.
    if (result.status == Status::singular && problem->method.start().in_rounds) {
      const bool noiseless = result.rounds.back().evidence.noiseless;
      if (!noiseless && !is_last_round(problem, result)) {
        return submit_rounds(engine, problem, std::move(result), std::move(done));
      }
      result.status = noiseless ? Status::noise_used_up : Status::round_limit;
    }
    done(std::move(result));
  };
  engine.submit(std::move(plan), std::move(go_on));
}

}  // namespace

void conclude(Result& result, Round round) {
  result.status = status_after(round.end);
  if (round.evidence.first_step) result.step_cost = *round.evidence.first_step;
  result.rounds.push_back(std::move(round));
}

Problem for_one_run(Problem problem) {
  if (problem.arithmetic != Arithmetic::automatic) return problem;
  problem.arithmetic = choose_arithmetic(
      problem.arithmetic, expected_operations(problem.shape(), problem.method.rule()));
  return problem;
}

Result run_alone(const Problem& problem) {
  const auto own = std::make_shared<const Problem>(for_one_run(problem));
  Result result(problem.shape());
  Engine engine(1);
  submit_rounds(engine, own, own->blank_result(), [&](Result ended) { result = std::move(ended); });
  engine.run();
  return result;
}

void submit_run(Engine& engine, Problem problem, std::function<void(Result)> done) {
  if (problem.request->exactness == Exactness::fixed) {
    const auto own = std::make_shared<const Problem>(for_one_run(std::move(problem)));
    return submit_rounds(engine, own, own->blank_result(), std::move(done));
  }
  done(with_guarantee(std::move(problem), [](const Problem& attempt) {
    Result result = run_alone(attempt);
    certify_path({std::make_shared<Problem>(attempt), result.rounds.size()}, 0, result);
    return result;
  }));
}

}  // namespace smale17::detail
