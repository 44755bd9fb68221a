#include <fmt/format.h>
#include <fmt/ranges.h>

#include "solver/run/model/plan.hpp"

namespace smale17::detail {
namespace {

std::complex<double> coordinate(const Round& round, std::size_t k) {
  const ExactComplex& x = round.point.exact[k];
  return {x.re.convert_to<double>(), x.im.convert_to<double>()};
}

/// The point where a path ended, to the few digits that can be trusted near a singular root.
std::string whereabouts(const Problem& problem, const Round& round) {
  constexpr std::size_t kMostShown = 20;
  std::size_t chart = 0;
  double size = 0;
  for (std::size_t k = 0; k < round.point.exact.size(); ++k) {
    if (std::abs(coordinate(round, k)) <= size) continue;
    size = std::abs(coordinate(round, k));
    if (problem.projective()) chart = k;
  }
  const double dust = 1e-4 * size / std::abs(coordinate(round, chart));
  std::vector<std::string> values;
  for (std::size_t k = 0; k < problem.variables().size() && k < kMostShown; ++k) {
    const auto x = coordinate(round, problem.projective() ? k : k + 1) / coordinate(round, chart);
    values.push_back(fmt::format(
        "{} = {:.4g}{}", problem.variables()[k], std::abs(x.real()) < dust ? 0 : x.real(),
        std::abs(x.imag()) < dust ? "" : fmt::format("{:+.4g}i", x.imag())));
  }
  if (values.size() < problem.variables().size()) values.emplace_back("...");
  return fmt::format("{}", fmt::join(values, ", "));
}

std::string account_of_paths(const Problem& problem, std::span<const Round> rounds,
                             const PathTally& account) {
  std::map<End, std::size_t> ends;
  double nearest = HUGE_VAL;  // of the paths that only seem to go to infinity
  const Round* closest = nullptr;
  for (const std::size_t k : account.paths) {
    const Round& round = rounds[k];
    ++ends[round.end];
    if (round.end == End::infinity && !round.evidence.settled) {
      nearest = std::min(nearest, round.evidence.extent);
    }
    if (round.end != End::singular_point || round.point.exact.empty()) continue;
    if (closest == nullptr || round.max_mu > closest->max_mu) closest = &round;
  }
  std::size_t rest = account.paths.size();
  const auto count = [&](End end) {
    rest -= ends[end];
    return ends[end];
  };
  std::string text =
      fmt::format("Of {} {}, ", rest,
                  account.start == Algorithm::newton ? traits_of(account.start).paths : "paths");
  if (account.start != Algorithm::automatic && ends[End::reached] > 0) {
    text += fmt::format("{} ended at a certified root, ", count(End::reached));
  }
  if (ends[End::pole] > 0) {
    text += fmt::format("{} ended at a pole, where a denominator is zero or nearly so, ",
                        count(End::pole));
  }
  text += fmt::format("{} went to infinity", count(End::infinity));
  if (std::isfinite(nearest)) {
    text += fmt::format(" or to a root too large to tell from it (past 1e{:.0f})",
                        std::floor(nearest * std::log10(2.0)));
  }
  text += fmt::format(", {} to a singular point", count(End::singular_point));
  if (ends[End::singular_point] > 0) text += " or a regular root that needs more bits";
  if (closest != nullptr) {
    text += fmt::format(" (near {}, where mu reached {:.2g})", whereabouts(problem, *closest),
                        closest->max_mu);
  }
  text +=
      fmt::format(", and {} ran out of budget", count(End::step_budget) + count(End::too_coarse));
  if (rest > 0) text += fmt::format("; {} were lost to rounding or not certified", rest);
  return text + ".";
}

std::string account_of(const Problem& problem, const Result& result, const PathTally& account) {
  std::string text;
  if (account.starts == account.paths.size()) {
    text =
        fmt::format("Every total-degree path was {}. ", account.waiting > 0 ? "begun" : "followed");
  } else if (account.starts > 0) {
    const double paths = bezout_number(result.shape);
    text = fmt::format("Not all of the {}total-degree paths were followed. ",
                       std::isfinite(paths) ? fmt::format("{:.15g} ", paths) : "");
  }
  text += account_of_paths(problem, result.rounds, account);
  if (account.deepest > kDoubleBits) {
    text += fmt::format(" Failed paths were tried again with up to {} bits.", account.deepest);
  }
  if (account.waiting > 0) text += fmt::format(" {} did not get every try.", account.waiting);
  return text;
}

std::string accounts_of(const Problem& problem, const Result& result) {
  std::vector<std::string> parts;
  for (const PathTally& account : result.story.accounts) {
    if (!account.paths.empty()) parts.push_back(account_of(problem, result, account));
  }
  if (parts.empty()) return "No path had time to end.";
  if (const auto& found = result.story.findings; found && found->off_the_paths > 0) {
    parts.push_back(
        fmt::format("{} of the roots came first from conjugation, or from Newton's method where a "
                    "path was given up.",
                    found->off_the_paths));
  }
  if (const Round& last = result.rounds.back(); last.end == End::stopped && last.steps > 0) {
    parts.push_back(fmt::format("A further try was cut off after {} steps.", last.steps));
  }
  return fmt::format("{}", fmt::join(parts, " "));
}

/// What a search that has no wanted root has found in its place.
std::string findings_of(const Result& result) {
  const Findings& found = *result.story.findings;
  const std::string wanted = result.want == Want::any ? "" : fmt::format("{} ", name(result.want));
  std::string text;
  if (found.roots > 0) {
    text = fmt::format(" The search certified {} distinct root{}, {} of them {}.", found.roots,
                       found.roots == 1 ? "" : "s", found.real, real_in_words(found.perhaps_real));
  }
  if (found.undecided > 0) {
    text += fmt::format(" For {} of the roots, '{}' could be neither proved nor refuted.",
                        found.undecided, name(result.want));
  }
  if (result.complete) {
    text +=
        fmt::format(" By Bezout's count there is no other, so the system has no {}root.", wanted);
  }
  return text;
}

/// Why a run ends with this status after these rounds. `detail` is as in Handover.
std::string ending(Status status, std::span<const Round> rounds, const std::string& detail,
                   const Options& request) {
  const auto place = [&] {
    return fmt::format("In round {}, after {} steps,", rounds.size(), rounds.back().steps);
  };
  switch (status) {
    case Status::solved:
      return "";
    case Status::not_certified:
      return fmt::format("The output is not certified: {}.", detail);
    case Status::at_infinity:
      return fmt::format("The root is not proved finite: {}.", detail);
    case Status::no_noise:
      return fmt::format(
          "DBP takes its randomness from the input's noise, and this input has none: {}. "
          "Use --algorithm bp or auto.",
          detail);
    case Status::noise_used_up:
      return fmt::format("The noise is used up: in round {} all its values are zero.",
                         rounds.size());
    case Status::round_limit:
      if (request.schedule != Schedule()) return "DBP has failed every round of its schedule.";
      return fmt::format("DBP has failed {} rounds, and the next Q is past its cap.",
                         rounds.size());
    case Status::stalled:
      return place() + " t has stalled: the step is too small to change it.";
    case Status::singular:
      return place() + " the Jacobian is singular, or too nearly so.";
    case Status::fault:
      return fmt::format("{} the machine faulted: {}.", place(), rounds.back().remark);
    case Status::no_root_found:
      if (request.want == Want::any) return "No path was followed to a regular finite root.";
      return fmt::format("No path was followed to a root that is proved {}.", name(request.want));
    case Status::step_budget:
      return fmt::format("The budget of {} steps is spent.", steps_of(rounds));
    case Status::time_budget:
      return fmt::format("The budget of {} seconds is spent.", request.max_seconds);
    case Status::interrupted:
      return "The run was interrupted.";
    case Status::not_stable:
      return fmt::format("The runs still differ at {} times the usual precision.", kMostMagnified);
    case Status::not_proved:
      return fmt::format("Round {} cannot be proved: {}.", rounds.size(), rounds.back().remark);
  }
  return "";
}

std::string reason_of(const Problem& problem, const Result& result) {
  const Status status = result.story.unproved.value_or(result.status);
  const std::string detail = status == Status::no_noise ? *lack_of_noise(*problem.system())
                             : result.certificate       ? result.certificate->reason
                                                        : "";
  std::string reason = ending(status, result.rounds, detail, *problem.request);
  if (!result.story.accounts.empty() && status != Status::solved && status != Status::not_stable) {
    if (result.story.findings) reason += findings_of(result);
    reason += " " + accounts_of(problem, result);
  }
  if (!result.story.unproved) return reason;
  if (!traits_of(result.tracker).proved) {
    return "The root is certified, but by the adaptive tracker, whose bill is not proved. "
           "--algorithm dbp or bp keeps to paths that can be.";
  }
  const auto open = std::find_if_not(result.rounds.begin(), result.rounds.end(), is_proved);
  return fmt::format("Round {} cannot be proved: {}. {}", open - result.rounds.begin() + 1,
                     open->evidence.doubt, reason.empty() ? "The root is certified." : reason);
}

std::string note_of(const Handover& handover, const Options& request, const Result& result) {
  const auto rounds = std::span(result.rounds).first(handover.rounds);
  std::string why;
  switch (handover.cause) {
    case Handover::Cause::no_noise:
      why = fmt::format("The input has no noise for DBP ({})", handover.detail);
      why += handover.next == Algorithm::bp ? ", so" : ". So";
      break;
    case Handover::Cause::too_slow:
      why = fmt::format(
          "DBP has taken {} steps, {} times the mean of a random system of this shape. So",
          steps_of(rounds), kDbpPatience);
      break;
    case Handover::Cause::failed:
      why = ending(handover.status, rounds, handover.detail, request) + " So";
      break;
    case Handover::Cause::short_try:
      why = fmt::format("A short try of {} path{} by bp found no root. So", handover.paths,
                        handover.paths == 1 ? "" : "s");
  }
  if (handover.next == Algorithm::bp)
    return fmt::format("{} bp runs with seed {}.", why, request.seed);
  return fmt::format("{} {} follow, by the adaptive tracker with seed {}.", why,
                     traits_of(handover.next).paths, request.seed);
}

void note_departures(Result& result) {
  const auto left = [](const Round& round) { return round.left_doubles.has_value(); };
  const auto first = std::find_if(result.rounds.begin(), result.rounds.end(), left);
  if (first == result.rounds.end()) return;
  const auto others = std::count_if(std::next(first), result.rounds.end(), left);
  result.notes.push_back(
      fmt::format("The path was past the safe margin of {} in round {} after {} steps{}, and the "
                  "run went on in MPFR.",
                  result.arithmetic == Arithmetic::double_word ? "double words" : "doubles",
                  first - result.rounds.begin() + 1, *first->left_doubles,
                  others > 0 ? fmt::format(" and in {} later rounds", others) : ""));
}

}  // namespace

std::string real_in_words(std::size_t undecided) {
  return undecided == 0 ? "real" : fmt::format("proved real and {} perhaps real", undecided);
}

void narrate(const Problem& problem, Result& result) {
  const Options& request = *problem.request;
  result.reason = reason_of(problem, result);
  if (!result.shape.fits_dense()) {
    result.notes.push_back(
        fmt::format("With {} the system is too large for the dense methods, so the search works on "
                    "its {} terms.",
                    size_in_words(result.shape), result.terms));
  }
  for (const Handover& handover : result.story.handovers) {
    // A start that was asked for needs no excuse.
    if (handover.next != request.algorithm)
      result.notes.push_back(note_of(handover, request, result));
  }
  if (result.scaling == Scaling::unit_equations) {
    result.notes.emplace_back("Each equation is scaled to norm 1.");
  }
  if (result.story.variables_scaled) {
    result.notes.emplace_back(
        "Paths are followed with the variables scaled by powers of two. A root and its certificate "
        "are for the system as given.");
  }
  if (request.bits > 0 && is_lanes(request.arithmetic)) {
    result.notes.emplace_back("--bits sets the precision of every step, so they ran on MPFR.");
  }
  note_departures(result);
  if (result.roots && result.status == Status::solved && !result.complete) {
    const std::size_t undecided = result.story.findings->undecided;
    result.notes.push_back((undecided > 0 ? findings_of(result).substr(1) + " " : "") +
                           accounts_of(problem, result));
  }
}

}  // namespace smale17::detail
