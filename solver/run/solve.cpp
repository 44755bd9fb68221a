#include "solver/run/solve.hpp"

#include <fmt/format.h>

#include <chrono>

#include "solver/algebra/error.hpp"
#include "solver/algebra/standard_arithmetic.hpp"
#include "solver/run/backends/engine.hpp"
#include "solver/run/drivers/guarantee.hpp"
#include "solver/run/model/narrate.hpp"
#include "solver/run/search/search.hpp"

namespace smale17 {
namespace {

/// A variant and the plain machine run on MPFR alone, and so have no proof.
void check_on_mpfr(const Options& options, std::string_view what) {
  if (detail::is_lanes(options.arithmetic) || options.exactness == Exactness::proved) {
    throw InputError(fmt::format("{} runs on MPFR alone, so it cannot have {}", what,
                                 options.exactness == Exactness::proved
                                     ? "--exactness proved; stable works"
                                     : "another --arithmetic"));
  }
}

}  // namespace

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
  if (options.model == Model::plain) check_on_mpfr(options, "--model plain");
  if (const auto& variant = options.variant) {
    check_on_mpfr(options, "a variant");
    if (variant->name.empty()) throw InputError("a variant needs a name");
    if (variant->step_rule && method.tracker != Tracker::own) {
      throw InputError("a step rule of one's own takes the place of --tracker: give only one");
    }
    if (variant->start && method.algorithm != Algorithm::own) {
      throw InputError("a start of one's own takes the place of --algorithm: give only one");
    }
  }
  if (options.exactness == Exactness::proved && !method.step_rule().proved) {
    throw InputError("--exactness proved needs --tracker paper or condition");
  }
  const detail::Engine checks_the_width(options.lanes);
}

Result solve(const System& system, const Options& options) {
  const bss::IgnoreRange ieee;
  const detail::StandardArithmetic standard;
  detail::check_options(options);
  detail::Problem problem(std::make_shared<System>(system), options);
  const auto start = std::chrono::steady_clock::now();
  const auto by_user = [&] { return options.interrupted && options.interrupted(); };
  problem.stop = [&] {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    return by_user() || (options.max_seconds > 0 && elapsed.count() > options.max_seconds);
  };
  if (options.bits > 0) problem.arithmetic = Arithmetic::mpfr;

  Result result = detail::with_guarantee(std::move(problem), detail::search);
  if (result.status == Status::interrupted && !by_user()) result.status = Status::time_budget;
  detail::narrate(system, options, result);
  return result;
}

}  // namespace smale17
