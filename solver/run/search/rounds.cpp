#include "solver/run/search/rounds.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "solver/run/exactness/proof.hpp"
#include "solver/run/exactness/ties.hpp"
#include "solver/run/forecast.hpp"
#include "solver/run/search/budgets.hpp"

namespace smale17::detail {
namespace {

Rule rule_of(const Options& options) {
  return {options.model, *options.tracker, options.algorithm == Algorithm::dbp};
}

struct Run {
  Engine& engine;
  std::shared_ptr<const Problem> problem;
  std::function<void(Result)> done;
  Result result;
};

void submit_round(const std::shared_ptr<Run>& run);

void after_round(const std::shared_ptr<Run>& run, Round round) {
  Result& result = run->result;
  const bool failed = round.end == End::too_coarse || round.end == End::singular;
  const bool noiseless = round.evidence.noiseless;
  const double next_bits = round.Q > 0 ? 2.0 * static_cast<double>(msb(round.Q)) : 0;
  result.rounds.push_back(std::move(round));
  conclude(result);
  if (failed && result.algorithm == Algorithm::dbp) {
    const bool is_paper = run->problem->options.schedule.kind == Schedule::Kind::paper;
    if (noiseless) {
      result.status = Status::noise_used_up;
      result.reason = fmt::format("The noise is used up: in round {} all its values are zero.",
                                  result.rounds.size());
    } else if (is_paper ? next_bits <= budget::precision_cap(*run->problem->system)
                        : Plan{run->problem, result.rounds.size() + 1}.log2_Q().has_value()) {
      return submit_round(run);
    } else {
      result.status = Status::round_limit;
      result.reason = is_paper
                          ? fmt::format("DBP has failed {} rounds, and the next Q is past its cap.",
                                        result.rounds.size())
                          : "DBP has failed every round of its schedule.";
    }
  }
  run->done(std::move(result));
}

void submit_round(const std::shared_ptr<Run>& run) {
  Plan plan = plan_of(run->problem, run->result.rounds.size() + 1);
  plan.max_steps = run->problem->options.max_steps - run->result.steps();
  if (plan.is_adaptive()) {
    plan.max_steps = std::min(plan.max_steps, budget::adaptive_steps(*run->problem, plan.depth));
  }
  run->engine.submit({plan, [run](Round round) { after_round(run, std::move(round)); }, {}});
}

}  // namespace

Plan plan_of(const std::shared_ptr<const Problem>& problem, std::size_t number) {
  Plan plan{problem, number};
  if (plan.is_dbp() && plan.options().bits == 0) {  // a machine of P bits gets no such help
    plan.ties = [](const Plan& own) -> Plan::TieSettler {
      return TieFinder(*own.problem->system, own.Q());
    };
  }
  if (plan.options().arithmetic == Arithmetic::ball) plan.prover = prove;
  return plan;
}

Options resolve(Options options, const Shape& shape) {
  options.tracker = options.tracker.value_or(Tracker::paper);
  if (options.algorithm == Algorithm::automatic) options.algorithm = Algorithm::dbp;
  options.arithmetic =
      choose_arithmetic(options.arithmetic, expected_operations(shape, rule_of(options)));
  if (options.max_steps == 0) {
    options.max_steps = budget::kOperations / step_cost(shape, rule_of(options)).total();
  }
  return options;
}

Result blank_result(const Problem& problem) {
  const Options& options = problem.options;
  Result result(problem.shape());
  result.algorithm = options.algorithm;
  result.model = options.model;
  result.tracker = *options.tracker;
  result.arithmetic = options.arithmetic;
  result.scaling = problem.scaling;
  result.step_cost = step_cost(problem.shape(), rule_of(options), options.parts);
  return result;
}

void conclude(Result& result) {
  const Round& round = result.rounds.back();
  const std::string place =
      fmt::format("In round {}, after {} steps,", result.rounds.size(), round.steps);
  const auto set = [&](Status status, std::string reason) {
    result.status = status;
    result.reason = std::move(reason);
  };
  switch (round.end) {
    case End::reached:
      return set(Status::not_certified, "");
    case End::step_budget:
      return set(Status::step_budget,
                 fmt::format("The budget of {} steps is spent.", result.steps()));
    case End::stalled:
      return set(Status::stalled, place + " t has stalled: the step is too small to change it.");
    case End::fault:
      return set(Status::fault, fmt::format("{} the machine faulted: {}.", place, round.remark));
    case End::undecided:
      return set(Status::not_proved,
                 fmt::format("Round {} cannot be proved: {}.", result.rounds.size(), round.remark));
    case End::stopped:
      return set(Status::interrupted, std::string(kInterrupted));
    default:
      return set(Status::singular, place + " the Jacobian is singular, or too nearly so.");
  }
}

void certify_result(const System& system, const Options& options, Result& result) {
  if (result.point() == nullptr) return;
  const Certificate& certificate = result.certificate.emplace(certify(
      system, result.point()->exact, {result.scaling, options.digits, options.interrupted}));
  const bool has_root = certificate.proved && (options.digits == 0 || !certificate.root.empty());
  if (has_root) {
    result.status = Status::solved;
    result.reason.clear();
  } else if (options.interrupted && options.interrupted()) {
    result.status = Status::interrupted;
    result.reason = kInterrupted;
  } else if (certificate.proved && !certificate.finite && !system.projective()) {
    result.status = Status::at_infinity;
    result.reason = fmt::format("The root is not proved finite: {}.", certificate.reason);
  } else {
    result.status = Status::not_certified;
    result.reason = fmt::format("The output is not certified: {}.", certificate.reason);
  }
}

void submit_run(Engine& engine, const std::shared_ptr<const Problem>& problem,
                std::function<void(Result)> done) {
  submit_round(
      std::make_shared<Run>(Run{engine, problem, std::move(done), blank_result(*problem)}));
}

Result run_alone(const Problem& problem) {
  Result result(problem.shape());
  Engine engine(1);
  submit_run(engine, std::make_shared<Problem>(problem), [&](Result r) { result = std::move(r); });
  engine.run();
  return result;
}

}  // namespace smale17::detail
