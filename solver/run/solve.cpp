#include "solver/run/solve.hpp"

#include <fmt/format.h>

#include "bss/arithmetic/exact/not_proved.hpp"
#include "solver/algebra/standard_arithmetic.hpp"
#include "solver/run/drivers/driver.hpp"
#include "solver/run/search/search.hpp"

namespace smale17 {

void detail::check_options(const Options& options) {
  if (options.bits != 0 && (options.bits < 2 || options.bits > kMaxBits)) {
    throw InputError(fmt::format("--bits must be from 2 to {}", kMaxBits));
  }
  if (options.digits < 0 || options.digits > kMaxRootDigits) {
    throw InputError(fmt::format("--digits must be at most {}", kMaxRootDigits));
  }
  if (options.arithmetic == Arithmetic::ball) {
    throw InputError("balls are chosen by --exactness proved, not as an arithmetic");
  }
  if (options.schedule.kind == Schedule::Kind::widest && options.bits == 0) {
    throw InputError("--schedule widest needs --bits");
  }
  const Method method = Method::of(options);
  if (options.schedule.kind != Schedule::Kind::paper && !method.start().in_rounds) {
    throw InputError(
        fmt::format("--schedule sets the rounds of dbp, and {} has none", name(method.algorithm)));
  }
  const bool proved = options.exactness == Exactness::proved;
  if (const auto what = needs_mpfr(options); what && (proved || is_lanes(options.arithmetic))) {
    throw InputError(
        fmt::format("{} runs on MPFR alone, so it cannot have {}", *what,
                    proved ? "--exactness proved; stable works" : "another --arithmetic"));
  }
  if (const auto& variant = options.variant) {
    if (variant->name.empty()) throw InputError("a variant needs a name");
    if (variant->step_rule && method.tracker != Tracker::own) {
      throw InputError("a step rule of one's own takes the place of --tracker: give only one");
    }
    if (variant->start && method.algorithm != Algorithm::own) {
      throw InputError("a start of one's own takes the place of --algorithm: give only one");
    }
  }
  if (proved && !method.step_rule().proved) {
    throw InputError("--exactness proved needs --tracker paper or condition");
  }
  const detail::Engine checks_the_width(options.lanes);
}

namespace {

Result solve_problem(detail::Problem problem) {
  const auto request = problem.request;
  const Options& options = *request;
  const bss::detail::Stopwatch watch;
  const auto by_user = [&] { return options.interrupted && options.interrupted(); };
  problem.audience.stop = [&] {
    return by_user() || (options.max_seconds > 0 && watch.seconds() > options.max_seconds);
  };
  Result result = detail::with_guarantee(problem, detail::search);
  if (result.status == Status::interrupted && !by_user()) result.status = Status::time_budget;
  detail::narrate(problem, result);
  return result;
}

void check_collecting(const Shape& shape, const Options& options) {
  const auto& start = detail::traits_of(options.algorithm);
  if (const auto obstacle = detail::why_dense(options)) {
    throw InputError(
        fmt::format("{} cannot have {}. It needs --algorithm auto{}, and the adaptive tracker",
                    options.all ? "--all" : "--want", *obstacle,
                    options.all ? " or total" : ", total or newton"));
  }
  if (!options.all) return;
  if (options.algorithm != Algorithm::automatic && !start.exhaustive) {
    throw InputError(fmt::format(
        "--all follows total-degree paths, so it cannot have --algorithm {}", start.name));
  }
  const double paths = bezout_number(shape);
  if (paths <= kMaxPaths) return;
  throw InputError(
      fmt::format("--all has too many paths to follow: the product of the degrees is {}, past the "
                  "limit {}. Leave "
                  "it out for one root, which --want and --seed can choose",
                  std::isfinite(paths) ? fmt::format("{:.15g}", paths) : "over 1e308", kMaxPaths));
}

}  // namespace

Result solve(const System& system, const Options& options) {
  return solve(to_sparse(system), options);
}

Result solve(const SparseSystem& system, const Options& options) {
  const bss::IgnoreRange ieee;
  const detail::StandardArithmetic standard;
  detail::check_options(options);
  if (detail::collects(options)) {
    check_collecting(system.shape, options);
  } else if (const auto user = detail::why_dense(options); user || has_dense_form(system)) {
    return solve_problem(
        {std::make_shared<const System>(to_dense(system, user.value_or(""))), options});
  }
  return solve_problem({std::make_shared<const SparseSystem>(system), options});
}

}  // namespace smale17
