#include "solver/run/search/path_queues.hpp"

#include <algorithm>
#include <cmath>

#include "solver/run/forecast.hpp"

namespace smale17::detail {
namespace {

/// A path that jumps to a diverging one loses its root unnoticed, so --all starts with some care.
/// Each repetition then halves the steps' size. Paths that diverge need their effort to go far.
constexpr int kCareForAll = 1, kMoreCare = 2, kMostRepeats = 2;
/// So many guesses go at once, and so many may wait, each with its point.
constexpr std::size_t kGuessBatch = 4, kMostGuesses = 1024;
/// A guess starts past 2^kFarBits, and costs about as much as so many steps of a path on MPFR.
constexpr double kFarBits = 8, kStepsAGuess = 16;
/// Doubles follow a well-conditioned path to infinity past 2^kSureBits.
constexpr double kSureBits = 14;
/// At a huge point the terms may cancel in many more bits than the path had. So a doubtful path's
/// first guess, if it fails, begins again with these.
constexpr long kRepeatedGuessBits = 1023;

}  // namespace

PathQueues::PathQueues(Problem problem, bool retries, const Result& so_far)
    : problem_(std::move(problem)),
      so_far_(so_far),
      starts_(problem_),
      count_(problem_.terms() ? std::min(starts_.count(), kMaxPaths) : starts_.count()) {
  for (const budget::Level& level : budget::levels(problem_)) {
    levels_.push_back({level});
    if (!retries) break;
  }
}

std::uint64_t PathQueues::most_steps(const Try& attempt) const {
  return levels_[attempt.level].max_steps << static_cast<unsigned>(attempt.repeats);
}

const Try* PathQueues::next_retry(const Level& level, std::size_t others) const {
  if (retries_ > budget::kRetryEffort + (problem_.request->all ? first_tries_ : 0)) return nullptr;
  for (const std::deque<Try>& line : level.waiting) {
    if (!line.empty() && allows(line.front(), others)) return &line.front();
  }
  return nullptr;
}

bool PathQueues::has_work() const {
  const auto is_open = [&](const Level& level) { return next_retry(level) != nullptr; };
  return has_fresh() || has_a_guess() || std::any_of(levels_.begin(), levels_.end(), is_open);
}

std::vector<Try> PathQueues::next_batch(double effort, double turn) {
  std::vector<Try> batch;
  // Where any root will do, a new start is the better bet.
  if (!has_fresh() ||
      (collects(*problem_.request) && guessed_ < budget::kRetryShare * first_tries_)) {
    // A guess among terms that cancel is dear, so its batch ends with it.
    while (has_a_guess() && batch.size() < kGuessBatch && (batch.empty() || batch.back().far)) {
      batch.push_back(guesses_.front());
      guesses_.pop_front();
    }
    if (!batch.empty()) return batch;
  }
  // The level that has had the least effort for its share, counting the retry that it would take.
  // To list all roots, new starts go first.
  std::optional<std::size_t> best;
  double least = !has_fresh() ? HUGE_VAL : problem_.request->all ? 0 : first_tries_;
  for (std::size_t k = 0; k < levels_.size(); ++k) {
    const Try* retry = next_retry(levels_[k]);
    if (retry == nullptr || need(*retry) > turn) continue;
    const double due = k == 0
                           ? 0
                           : std::ldexp(levels_[k].spent + need(*retry), static_cast<int>(k) - 1) /
                                 budget::kRetryShare;
    if (due >= least) continue;
    best = k;
    least = due;
  }
  if (!best && !has_fresh()) return batch;
  Level& level = levels_[best.value_or(0)];
  level.batch = batch_size(best.value_or(0), effort);
  while (!best && batch.size() < level.batch && has_fresh()) batch.push_back({fresh_++});
  while (best && batch.size() < level.batch) {
    const Try* retry = next_retry(level, batch.size());
    if (retry == nullptr || need(*retry) > turn) break;
    batch.push_back(*retry);
    level.waiting[retry->diverged ? 1 : 0].pop_front();
  }
  return batch;
}

Arithmetic PathQueues::arithmetic(const Try& attempt) const {
  if (!problem_.method.step_rule().adaptive) {
    return choose_arithmetic(problem_.arithmetic,
                             static_cast<double>(most_steps(attempt) * so_far_.step_cost.total()));
  }
  const long depth = levels_[attempt.level].depth;
  if (problem_.arithmetic == Arithmetic::mpfr || depth > kDoubleWordBits || attempt.guess) {
    return Arithmetic::mpfr;
  }
  return problem_.arithmetic == Arithmetic::double_word || depth > kDoubleBits
             ? Arithmetic::double_word
             : Arithmetic::hardware;
}

void PathQueues::set(Plan& plan, const Try& attempt, double turn) const {
  plan.depth = levels_[attempt.level].depth;
  plan.mu_bits = levels_[attempt.level].mu_bits;
  plan.care =
      (problem_.request->all && !attempt.diverged ? kCareForAll : 0) + kMoreCare * attempt.repeats;
  plan.guess = attempt.guess;
  if (plan.guess && attempt.repeats > 0) plan.depth = std::max(plan.depth, kRepeatedGuessBits);
  plan.max_steps = most_steps(attempt);
  if (attempt.step_cost > 0) plan.max_steps = std::min(plan.max_steps, ration(attempt, plan, turn));
  starts_.set(plan, attempt.start);
}

double PathQueues::book(Try attempt, const Plan& plan, const Round& round) {
  Level& level = levels_[attempt.level];
  const double effort = effort_of(plan, round);
  if (attempt.guess) {
    guessed_ += effort;
    guessed_in_vain_ += effort;
    if (!round.succeeded() && attempt.doubtful && attempt.level == 1 && ++attempt.repeats == 1)
      guesses_.push_back(attempt);
    return effort;
  }
  level.spent += effort;
  ++level.tries;
  operations_ += round.ledger.total();
  (attempt.level + attempt.repeats == 0 ? first_tries_ : retries_) += effort;
  if (attempt.diverged && diverging_) *diverging_ += effort;
  if (round.end == End::stopped) return effort;
  last_round_[attempt.start] = so_far_.rounds.size();
  deepest_ = std::max(deepest_, level.bits);
  if (round.succeeded() || round.evidence.settled) return effort;
  attempt.steps_before = round.steps;
  attempt.step_cost = round.per_step;
  attempt.diverged = round.end == End::infinity;
  const bool has_point = problem_.terms() && !round.point.exact.empty();
  const double extent = has_point ? log2_extent(round.point, problem_.balance->variables) : 0;
  attempt.doubtful = attempt.diverged && extent < kSureBits && collects(*problem_.request);
  // A path that ran out of steps or of a double's range may have been on its way out too.
  attempt.far = attempt.diverged || extent > kFarBits;
  const bool is_last = attempt.level + 1 == levels_.size();
  if (!is_last) {
    std::deque<Try>& line = levels_[++attempt.level].waiting[attempt.diverged ? 1 : 0];
    line.insert(attempt.doubtful ? line.begin() : line.end(), attempt);
  }
  // Where terms cancel past double words, the rest of the path is far dearer than Newton's method.
  const bool cancels = has_point && level.depth <= kDoubleWordBits &&
                       problem_.balance->cancellation > kDoubleWordBits;
  const bool affordable =
      guessed_in_vain_ + kStepsAGuess * static_cast<double>(round.per_step) < for_guesses_;
  if ((attempt.far ? !is_last : cancels) && affordable && guesses_.size() < kMostGuesses) {
    guesses_.push_back(attempt);
    guesses_.back().guess = std::make_shared<const ExactPoint>(round.point.exact);
  }
  return effort;
}

void PathQueues::note_progress() {
  retries_ = guessed_in_vain_ = 0;
  longest_retry_ = budget::kRetryEffort;
}

void PathQueues::repeat_with_care(Try attempt) {
  int& given = repeats_[attempt.start];
  if (given > attempt.repeats || given == kMostRepeats)
    return;  // it is waiting, or has been repeated
  attempt.repeats = ++given;
  attempt.diverged = false;
  levels_[attempt.level].waiting[0].push_back(attempt);
}

bool PathQueues::is_exhausted() const {
  const auto is_told = [&](const auto& entry) {
    const End end = so_far_.rounds[entry.second].end;
    return end == End::reached || end == End::infinity || end == End::singular_point ||
           end == End::pole;
  };
  return problem_.method.start().exhaustive && last_round_.size() == starts_.count() &&
         !has_work() && std::all_of(last_round_.begin(), last_round_.end(), is_told);
}

PathTally PathQueues::account() const {
  PathTally account{{}, problem_.method.start().exhaustive ? starts_.count() : 0, deepest_};
  if (problem_.terms()) account.start = problem_.method.algorithm;
  for (const auto& entry : last_round_) account.paths.push_back(entry.second);
  for (const Level& level : levels_) account.waiting += level.size();
  return account;
}

}  // namespace smale17::detail
