// What a run gives.
#pragma once

#include <complex>

#include "solver/run/options.hpp"
#include "solver/verify/certificate.hpp"

namespace smale17 {

/// How a round ended.
enum class End {
  reached,     ///< At the target.
  too_coarse,  ///< μ passed the round's limit.
  singular,    ///< A Jacobian or the start pair's matrix had no full rank.
  step_budget,
  stalled,  ///< t + δt rounded to t.
  fault,
  undecided,  ///< Balls cannot decide a branch within their caps.
  stopped,    ///< By the clock or the user.
  // Restarted paths get a closer diagnosis.
  infinity,
  singular_point,
  uncertified,
  pole  ///< Where a denominator seems to vanish.
};

enum class Status {
  solved,
  not_certified,
  at_infinity,
  no_noise,  ///< DBP was asked for on input that is not generic.
  noise_used_up,
  round_limit,
  stalled,
  singular,
  fault,
  no_root_found,  ///< Every path of a search failed.
  step_budget,
  time_budget,
  interrupted,
  not_stable,
  not_proved
};

constexpr auto words_of(End) {
  return std::array{"reached",   "too_coarse", "singular", "step_budget",    "stalled",     "fault",
                    "undecided", "stopped",    "infinity", "singular_point", "uncertified", "pole"};
}

constexpr auto words_of(Status) {
  return std::array{"solved",      "not_certified", "at_infinity", "no_noise",   "noise_used_up",
                    "round_limit", "stalled",       "singular",    "fault",      "no_root_found",
                    "step_budget", "time_budget",   "interrupted", "not_stable", "not_proved"};
}

/// A point of the machine in decimal, as text and as the exact value of that text.
struct Point {
  ExactPoint exact;
  std::vector<std::array<std::string, 2>> text;
};

namespace detail {

/// log₂ of the larger part of c, the same on every platform. It is −∞ for 0.
double log2_size(const ExactComplex& c);
/// log₂ of the largest |xₖ/x₀|, and at least 0, after each xₖ is divided by 2^shifts[k].
double log2_extent(const Point& point, const std::vector<long>& shifts = {});

/// A branch taken before a round's first step.
struct Branch {
  bss::Phase phase;
  std::uint64_t outcome;
  bool operator==(const Branch&) const = default;
};

/// A round's path, as coefficients of monomials, for the audit to follow by itself.
struct Witness {
  std::vector<std::complex<double>> target, g, eta;
};

/// The certificate of a path's end, and the enclosure that tells its root from others.
struct Landing {
  Certificate certificate;
  std::shared_ptr<verify::RootEnclosure> enclosure;
};

struct Evidence {
  std::vector<Branch> branches;
  std::optional<Witness> witness;
  bool noiseless = false;   ///< Every noise value is zero.
  bool noise_lost = false;  ///< They are not, but have all been rounded to zero.
  /// The round's bill, and where it ends, rest on enclosures. Only a proof sets this.
  bool proved = false;
  /// Why the round was taken by a choice that is not proved, or why its proof is not whole.
  std::string doubt;
  double remaining = 1;              ///< 1 − t at the end.
  double decay = 0;                  ///< d log|z₀| / d log(1−t) there.
  double extent = 0;                 ///< log2_extent of a path that has gone to infinity.
  std::shared_ptr<Landing> landing;  ///< Under --want and --all, until the search has taken it.
  bool settled =
      false;  ///< It ends at a regular root at infinity or at a pole, so no retry can help.
  std::uint64_t unsafe_steps = 0;         ///< Past the margin of doubles, if the plan limits those.
  std::optional<bss::Ledger> first_step;  ///< Where steps differ in cost.
};

/// A stage has ended with no root, and leaves the search to a later one.
struct Handover {
  enum class Cause { no_noise, too_slow, failed, short_try };
  Cause cause;
  std::size_t paths = 0;  ///< Of that stage.
  std::string detail{};   ///< What the input lacks, or why the certificate failed.
  // The search fills in the rest.
  Status status{};
  std::size_t rounds = 0;  ///< Of all stages so far.
  Algorithm next{};
};

/// The paths of one start in the last stage.
struct PathTally {
  std::vector<std::size_t> paths;  ///< The last try of each start, among the result's rounds.
  std::uint64_t starts = 0;        ///< How many there are, if they reach every root.
  long deepest = 0;                ///< The most bits of a second try.
  std::size_t waiting = 0;         ///< The paths that did not get every try.
  Algorithm start{};               ///< If a sparse search has taken them.
};

/// The distinct finite roots that were certified under --want or --all.
struct Findings {
  std::size_t roots = 0, real = 0;
  std::size_t perhaps_real = 0;   ///< Neither proved to be real, nor not to be.
  std::size_t undecided = 0;      ///< Neither proved to be as wanted, nor not to be.
  std::size_t off_the_paths = 0;  ///< First found as a conjugate, or from a guess.
};

/// What happened in a search, as data. narrate.cpp makes the sentences.
struct Story {
  std::vector<Handover> handovers;
  std::vector<PathTally> accounts;
  std::optional<Findings> findings;
  bool variables_scaled = false;
  /// The status of a run whose bill has then turned out not to be proved.
  std::optional<Status> unproved;
};

}  // namespace detail

/// A round of DBP, or a path of another algorithm.
struct Round {
  Integer Q;  ///< 0 but under DBP.
  std::uint64_t steps = 0;
  double max_mu = 0;
  End end = End::stopped;
  long bits = 0;
  /// The number of steps after which hardware was no longer safe, and MPFR went on.
  std::optional<std::uint64_t> left_doubles;
  bss::Ledger ledger;
  Point point;         ///< Where it ended.
  std::string remark;  ///< More on a fault or an undecided branch.
  detail::Evidence evidence;
  // The method of this round. A search may try several.
  Algorithm algorithm = Algorithm::dbp;
  Tracker tracker = Tracker::paper;
  std::uint64_t per_step = 0;
  /// Newton steps after the path, for the certificate. They are in `ledger`, but not in `steps`.
  std::uint64_t polish_steps = 0;
  /// Its steps are Newton's, from where an earlier path was given up.
  bool guess = false;

  bool succeeded() const { return end == End::reached; }
};

std::uint64_t steps_of(std::span<const Round> rounds);

/// What Exactness::stable found.
struct Stability {
  struct Parting {
    std::size_t round;   ///< From 1.
    std::uint64_t step;  ///< 0 before the first step.
    std::string phase;
  };
  /// Where the first run, at the precision asked for, leaves the stable one.
  std::optional<Parting> parted;
  long agreed_bits = 0;  ///< The last round's precision in the run that confirmed the result.
};

/// One of several roots: a point, and its certificate.
struct Root {
  Point point;
  Certificate certificate;
};

struct Result {
  explicit Result(Shape shape) : shape(std::move(shape)) {}

  Shape shape;
  Status status = Status::interrupted;
  std::string reason;              ///< A sentence on any status but `solved`.
  std::vector<std::string> notes;  ///< What the run decided by itself, and why.

  Algorithm algorithm = Algorithm::dbp;
  Model model = Model::bss;
  Tracker tracker = Tracker::paper;
  Arithmetic arithmetic = Arithmetic::mpfr;
  Exactness exactness = Exactness::fixed;  ///< The level reached.
  Scaling scaling = Scaling::given;

  std::vector<Round> rounds;
  bss::Ledger step_cost;  ///< Where steps differ in cost, that of the last round's first.
  std::optional<Certificate> certificate;  ///< Of `point()`.
  std::optional<Stability> stability;
  std::string variant;  ///< The name of the request's, if it has one.
  detail::Story story;

  /// Under Options::all, in place of `point()` and `certificate`. They are proved to be distinct.
  std::optional<std::vector<Root>> roots;
  /// It is proved that there is no wanted root but these, or none at all if none was found.
  bool complete = false;
  Want want = Want::any;
  std::size_t terms = 0;  ///< Of the system, if the last paths were followed by its terms.

  std::uint64_t steps() const { return steps_of(rounds); }
  bss::Ledger ledger() const;
  /// The algorithm's output, if it has one.
  const Point* point() const {
    return !rounds.empty() && rounds.back().succeeded() && !rounds.back().point.exact.empty()
               ? &rounds.back().point
               : nullptr;
  }
};

}  // namespace smale17
