// The paths of one start in a search: those that have not begun, and those that wait for another
// try. It decides which go next, and follows none.
#pragma once

#include <deque>

#include "solver/run/random.hpp"
#include "solver/run/search/budgets.hpp"

namespace smale17::detail {

/// The starts of a search, in its seeded order.
class Starts {
 public:
  explicit Starts(const Problem& problem)
      : request_(*problem.request),
        traits_(problem.method.start()),
        count_(traits_.count != nullptr
                   ? traits_.count(problem.shape())
                   : budget::Restarts(*problem.system(), {request_.model, problem.method.tracker})
                         .paths()) {
    if (!traits_.exhaustive) return;
    auto random = stream(0);
    offset_ = random() % count_;
    stride_ = static_cast<std::uint64_t>(kGoldenSection * static_cast<double>(count_));
    while (std::gcd(stride_, count_) != 1) ++stride_;
  }

  std::uint64_t count() const { return count_; }

  void set(Plan& plan, std::uint64_t k) const {
    plan.start = Integer((Integer(k) * stride_ + offset_) % count_).convert_to<std::uint64_t>();
    // Every other path from a real point stays real, and then can only end at a real root.
    const bool stays_real = region_of(request_.want, k) != Region::complex && k % 2 == 0;
    if (traits_.from_a_point && stays_real) return;
    if (const auto part = traits_.gamma != nullptr ? traits_.gamma(k) : std::nullopt)
      plan.gamma = gamma(*part);
  }

 private:
  /// A stride near the golden section spreads the first paths evenly over the roots.
  static constexpr double kGoldenSection = 0.618;

  std::mt19937_64 stream(std::uint64_t part) const {
    return random_stream(Stream::starts, request_.seed, request_.index, part);
  }

  /// A rational point of the circle, well off the real axis, where real systems have their singular
  /// points.
  ExactComplex gamma(std::uint64_t part) const {
    auto random = stream(part);
    Rational slope(Integer((random() >> 34U) + (1U << 28U)),
                   Integer(1U << 29U));  // from 1/2 to 5/2
    if (random() % 2 == 0) slope = -slope;
    const Rational norm = 1 + slope * slope;
    return {(1 - slope * slope) / norm, 2 * slope / norm};
  }

  const Options& request_;
  const StartTraits& traits_;
  std::uint64_t count_, stride_ = 1, offset_ = 0;
};

/// One try of a path.
struct Try {
  std::uint64_t start;    ///< Its number among the starts.
  std::size_t level = 0;  ///< Of budget::levels.
  /// How often its path has met another and begun again with smaller steps, or its guess has failed
  /// and begun again with more bits.
  int repeats = 0;
  /// Of the try before it, if there was one.
  std::uint64_t steps_before = 0, step_cost = 0;
  bool diverged = false;
  bool doubtful = false;  ///< It was given up before it had gone far enough to show that.
  bool far = false;       ///< It was given up outside the scale of the coefficients.
  std::shared_ptr<const ExactPoint> guess{};  ///< See Plan.
};

/// What a try costs, and how many go at once, depends on whether they share lanes. paces.hpp has
/// that, for dense and for sparse systems.
class PathQueues {
 public:
  /// `problem` has the start as its method. Unless it `retries`, each path has one try. Keeps
  /// a reference to the search's result.
  PathQueues(Problem problem, bool retries, const Result& so_far)
      : problem_(std::move(problem)),
        so_far_(so_far),
        starts_(problem_),
        count_(problem_.terms() ? std::min(starts_.count(), kMaxPaths) : starts_.count()) {
    for (const budget::Level& level : budget::levels(problem_)) {
      levels_.push_back({level});
      if (!retries) break;
    }
  }

  virtual ~PathQueues() = default;

  const Problem& problem() const { return problem_; }

  /// Tries of one level, worth about `effort` together. No retry among them needs more than the
  /// whole `turn`. Empty if there is none such.
  std::vector<Try> next_batch(double effort, double turn) {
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
      const double due =
          k == 0 ? 0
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

  bool has_fresh() const { return fresh_ < count_; }

  /// Whether a batch with enough effort would hold a try.
  bool has_work() const {
    const auto is_open = [&](const Level& level) { return next_retry(level) != nullptr; };
    return has_fresh() || has_a_guess() || std::any_of(levels_.begin(), levels_.end(), is_open);
  }

  Arithmetic arithmetic(const Try& attempt) const {
    if (!problem_.method.step_rule().adaptive) {
      return choose_arithmetic(problem_.arithmetic, static_cast<double>(most_steps(attempt) *
                                                                        so_far_.step_cost.total()));
    }
    const long depth = levels_[attempt.level].depth;
    if (problem_.arithmetic == Arithmetic::mpfr || depth > kDoubleWordBits || attempt.guess) {
      return Arithmetic::mpfr;
    }
    return problem_.arithmetic == Arithmetic::double_word || depth > kDoubleBits
               ? Arithmetic::double_word
               : Arithmetic::hardware;
  }

  /// Sets all but the plan's number and problem. A retry gets the steps that its turn pays for.
  void set(Plan& plan, const Try& attempt, double turn) const {
    plan.depth = levels_[attempt.level].depth;
    plan.mu_bits = levels_[attempt.level].mu_bits;
    plan.care = (problem_.request->all && !attempt.diverged ? kCareForAll : 0) +
                kMoreCare * attempt.repeats;
    plan.guess = attempt.guess;
    if (plan.guess && attempt.repeats > 0) plan.depth = std::max(plan.depth, kRepeatedGuessBits);
    plan.max_steps = most_steps(attempt);
    if (attempt.step_cost > 0)
      plan.max_steps = std::min(plan.max_steps, ration(attempt, plan, turn));
    starts_.set(plan, attempt.start);
  }

  /// Notes what the try has come to, in the result's next round. Returns its effort.
  double book(Try attempt, const Plan& plan, const Round& round) {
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
    // Where terms cancel past double words, the rest of the path is far dearer than Newton's
    // method.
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

  /// Has the path of that try followed again with smaller steps, unless it has had the smallest.
  void repeat_with_care(Try attempt) {
    int& given = repeats_[attempt.start];
    if (given > attempt.repeats || given == kMostRepeats)
      return;  // it is waiting, or has been repeated
    attempt.repeats = ++given;
    attempt.diverged = false;
    levels_[attempt.level].waiting[0].push_back(attempt);
  }

  /// From now on, paths that seem to diverge have a budget of their own.
  void note_a_root() { diverging_ = diverging_.value_or(0); }

  /// Renews the budgets of retries and guesses, since one of those has just paid.
  void note_progress() {
    retries_ = guessed_in_vain_ = 0;
    longest_retry_ = budget::kRetryEffort;
  }

  /// Whether each path has had its tries, and its last one has told where it leads.
  bool is_exhausted() const {
    const auto is_told = [&](const auto& entry) {
      const End end = so_far_.rounds[entry.second].end;
      return end == End::reached || end == End::infinity || end == End::singular_point ||
             end == End::pole;
    };
    return problem_.method.start().exhaustive && last_round_.size() == starts_.count() &&
           !has_work() && std::all_of(last_round_.begin(), last_round_.end(), is_told);
  }

  PathTally account() const {
    PathTally account{{}, problem_.method.start().exhaustive ? starts_.count() : 0, deepest_};
    if (problem_.terms()) account.start = problem_.method.algorithm;
    for (const auto& entry : last_round_) account.paths.push_back(entry.second);
    for (const Level& level : levels_) account.waiting += level.size();
    return account;
  }

 protected:
  struct Level : budget::Level {
    std::array<std::deque<Try>, 2> waiting{};  // those that seemed to diverge come last
    double spent = 0;
    std::size_t tries = 0, batch = 0;  // the size of its last one

    std::size_t size() const { return waiting[0].size() + waiting[1].size(); }
  };

  std::uint64_t most_steps(const Try& attempt) const {
    return levels_[attempt.level].max_steps << static_cast<unsigned>(attempt.repeats);
  }

  Problem problem_;
  const Result& so_far_;
  std::vector<Level> levels_;
  double first_tries_ = 0, retries_ = 0;  // their effort, the retries' since the last progress
  /// That of the retries of paths that seemed to diverge, from the first root on.
  std::optional<double> diverging_;
  double for_guesses_ = 0;  ///< The effort that they may take in a row and in vain.
  double longest_retry_ = budget::kLongestRetry;
  std::uint64_t operations_ = 0;

 private:
  /// A path that jumps to a diverging one loses its root unnoticed, so --all starts with some care.
  /// Each repetition then halves the steps' size. Paths that diverge need their effort to go far.
  static constexpr int kCareForAll = 1, kMoreCare = 2, kMostRepeats = 2;
  /// So many guesses go at once, and so many may wait, each with its point.
  static constexpr std::size_t kGuessBatch = 4, kMostGuesses = 1024;
  /// A guess starts past 2^kFarBits, and costs about as much as so many steps of a path on MPFR.
  static constexpr double kFarBits = 8, kStepsAGuess = 16;
  /// Doubles follow a well-conditioned path to infinity past 2^kSureBits.
  static constexpr double kSureBits = 14;
  /// At a huge point the terms may cancel in many more bits than the path had. So a doubtful path's
  /// first guess, if it fails, begins again with these.
  static constexpr long kRepeatedGuessBits = 1023;

  /// Whether the budgets let a retry begin, in a batch with so many others.
  virtual bool allows(const Try& /*attempt*/, std::size_t /*others*/) const { return true; }
  /// The effort that its level is taken to spend next.
  virtual double need(const Try& attempt) const = 0;
  virtual std::size_t batch_size(std::size_t level, double effort) const = 0;
  /// The most steps of a retry.
  virtual std::uint64_t ration(const Try& attempt, const Plan& plan, double turn) const = 0;
  virtual double effort_of(const Plan& plan, const Round& round) const = 0;

  /// The level's next retry, if it may begin.
  const Try* next_retry(const Level& level, std::size_t others = 0) const {
    if (retries_ > budget::kRetryEffort + (problem_.request->all ? first_tries_ : 0))
      return nullptr;
    for (const std::deque<Try>& line : level.waiting) {
      if (!line.empty() && allows(line.front(), others)) return &line.front();
    }
    return nullptr;
  }

  bool has_a_guess() const { return !guesses_.empty() && guessed_in_vain_ < for_guesses_; }

  Starts starts_;
  std::deque<Try> guesses_;
  double guessed_ = 0, guessed_in_vain_ = 0;  // their effort in all, and since the last progress
  std::map<std::uint64_t, std::size_t> last_round_;  // of each start
  std::map<std::uint64_t, int> repeats_;             // of each start
  std::uint64_t count_, fresh_ = 0;
  long deepest_ = 0;
};

}  // namespace smale17::detail
