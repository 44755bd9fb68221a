#include "bss/instruments/worst/error_bound.hpp"

#include <queue>

namespace bss::detail {
namespace {

/// Evaluations of a term on a box.
constexpr long kErrorEffort = 3'000'000;
/// An axis that has been halved so often is not split again.
constexpr std::size_t kMostHalvings = 80;
/// No splitting gets below the bound at a point, so it ends within this factor of that.
constexpr double kSlack = 1.005;
constexpr std::size_t kRoundsBetweenCentres = 16;

struct InputBox {
  bool operator<(const InputBox& x) const {
    return std::tie(bound, splits) < std::tie(x.bound, x.splits);
  }

  std::vector<Interval> ranges;
  std::size_t splits = 0;
  double bound = 0;
  const char* doubt = nullptr;  ///< Why that is infinite.
};

bool are_same(const Leaf& a, const Leaf& b) {
  const auto same = [](const Enclosure& x, const Enclosure& y) {
    return arb_equal(x.get(), y.get()) != 0;
  };
  return a.text == b.text && a.terms.size() == b.terms.size() &&
         std::equal(a.parts.begin(), a.parts.end(), b.parts.begin(), b.parts.end(), same);
}

/// The error of several real numbers together, from above.
class Together {
 public:
  void add(const Drift& x) {
    errors_.push_back(most_of(x.error));
    sizes_.push_back(least_of(x.exact));
    share_ = std::max(share_, most_of(x.share));
  }

  double bound(Error error) const {
    const Interval length = length_of(errors_), size = length_of(sizes_);
    if (error == Error::absolute) return length.high;
    return std::min(share_, size.low > 0 ? (length / size).high : HUGE_VAL);
  }

 private:
  static Interval length_of(const std::vector<double>& values) {
    if (values.size() == 1) return {values[0], values[0]};
    Interval sum{0, 0};
    for (const double x : values) {
      if (std::isinf(x)) return {0, x};
      sum = sum + Interval{x, x} * Interval{x, x};
    }
    return root_of(sum);
  }

  std::vector<double> errors_, sizes_;
  double share_ = 0;
};

/// What one path does where the inputs are in a box.
struct PathInBox {
  void evaluate(const RoundedPath& path, std::vector<Interval> box) {
    may_be_exact = may_be_rounded = false;
    for (std::size_t k = 0; k < path.terms.inputs().size(); ++k) {
      box[k] = overlap(box[k], path.terms.range_of(path.terms.inputs()[k]));
      if (box[k].low > box[k].high) return;
    }
    may_fault = !path.terms.find_drifts(box, drifts);
    may_be_exact = may_be_rounded = true;
    may_turn.assign(path.ways.size(), false);
    for (const Fact& fact : path.terms.facts()) {
      const Drift &a = drifts[fact.lower], &b = drifts[fact.upper];
      const auto allows = [&](Interval x, Interval y) {
        return fact.is_strict ? x.low < y.high : x.low <= y.high;
      };
      may_be_exact = may_be_exact && allows(a.exact, b.exact);
      may_be_rounded = may_be_rounded && allows(a.rounded, b.rounded);
      may_turn[fact.forks - 1] = !a.is_exact() || !b.is_exact();
    }
  }

  std::vector<Drift> drifts;
  bool may_be_exact = false, may_be_rounded = false;  ///< Whether each run may take the path.
  bool may_fault = false;
  std::vector<bool> may_turn;  ///< Whether rounding can change each of its forks.
};

class ErrorsInBox {
 public:
  ErrorsInBox(const std::vector<RoundedPath>& paths, Error error)
      : paths_(paths), error_(error), found_(paths.size()) {}

  InputBox bounded(InputBox box) {
    std::vector<std::size_t> exact, rounded;
    box.bound = 0;
    for (std::size_t k = 0; k < paths_.size(); ++k) {
      found_[k].evaluate(paths_[k], box.ranges);
      effort -= static_cast<long>(paths_[k].terms.size());
      if (found_[k].may_be_exact && paths_[k].results) exact.push_back(k);
      if (found_[k].may_be_rounded) rounded.push_back(k);
      if (found_[k].may_fault && (found_[k].may_be_exact || found_[k].may_be_rounded)) {
        raise(box, HUGE_VAL, "an operation may overflow, divide by zero or leave its domain");
      }
    }
    for (const std::size_t i : exact) {
      for (const std::size_t j : rounded) i == j ? add_results(box, i, j) : add_turn(box, i, j);
    }
    return box;
  }

  long effort = kErrorEffort;

 private:
  static void raise(InputBox& box, double bound, const char* doubt) {
    if (bound > box.bound) box.bound = bound, box.doubt = doubt;
  }

  /// The exact run takes path i, and the rounded one turns off to path j.
  void add_turn(InputBox& box, std::size_t i, std::size_t j) {
    const RoundedPath &a = paths_[i], &b = paths_[j];
    const auto turn = std::mismatch(a.ways.begin(), a.ways.end(), b.ways.begin(), b.ways.end());
    const auto fork = static_cast<std::size_t>(turn.first - a.ways.begin());
    --effort;
    if (!found_[i].may_turn[fork]) return;
    const bool matches = b.results &&
                         fork >= std::max(a.forks_before_input, b.forks_before_input) &&
                         std::equal(a.results->begin(), a.results->end(), b.results->begin(),
                                    b.results->end(), are_same);
    if (matches) return add_results(box, i, j);
    raise(box, HUGE_VAL,
          "rounding may change a branch, after which the runs load inputs, raise or give other "
          "plain results");
  }

  void add_results(InputBox& box, std::size_t i, std::size_t j) {
    const char* doubt =
        error_ == Error::absolute
            ? "a result may be as large as any number, or an oracle as steep"
            : "a result may be zero, or too near it for a relative error. Try the absolute one";
    Together together;
    for (std::size_t k = 0; k < paths_[i].results->size(); ++k) {
      const auto &mine = (*paths_[i].results)[k].terms, &theirs = (*paths_[j].results)[k].terms;
      for (std::size_t part = 0; part < mine.size(); ++part, --effort) {
        const Drift &x = found_[i].drifts[mine[part]], &y = found_[j].drifts[theirs[part]];
        together.add(i == j ? x : Drift{x.exact, y.rounded, y.rounded - x.exact});
      }
      if (error_ != Error::norm) raise(box, std::exchange(together, {}).bound(error_), doubt);
    }
    raise(box, together.bound(error_), doubt);
  }

  const std::vector<RoundedPath>& paths_;
  Error error_;
  std::vector<PathInBox> found_;
};

}  // namespace

double bound_of_error(const std::vector<RoundedPath>& paths, Error error, double enough,
                      const Stopwatch& deadline) {
  InputBox whole;
  for (const RoundedPath& path : paths) {
    for (std::size_t k = 0; k < path.terms.inputs().size(); ++k) {
      const Interval range = path.terms.range_of(path.terms.inputs()[k]);
      if (k == whole.ranges.size()) whole.ranges.push_back(range);
      whole.ranges[k] = hull(whole.ranges[k], range);
    }
  }
  const std::size_t axes = whole.ranges.size();
  ErrorsInBox errors(paths, error);
  std::priority_queue<InputBox> boxes;
  boxes.push(errors.bounded(whole));
  std::size_t rounds = 0;
  while (boxes.top().bound > enough && boxes.top().splits < kMostHalvings * axes &&
         errors.effort > 0 && deadline.seconds_left() > 0) {
    InputBox lower = boxes.top();
    boxes.pop();
    if (++rounds % kRoundsBetweenCentres == 0) {
      InputBox centre = lower;
      for (Interval& x : centre.ranges) x.low = x.high = std::clamp(middle_of(x), x.low, x.high);
      const double least = errors.bounded(centre).bound;
      if (least < HUGE_VAL) enough = std::max(enough, kSlack * least);
    }
    const std::size_t axis = lower.splits++ % axes;
    InputBox upper = lower;
    const Interval range = lower.ranges[axis];
    lower.ranges[axis].high = upper.ranges[axis].low =
        std::clamp(middle_of(range), range.low, range.high);
    boxes.push(errors.bounded(std::move(lower)));
    boxes.push(errors.bounded(std::move(upper)));
  }
  if (std::isinf(boxes.top().bound)) throw NotProved(boxes.top().doubt, {});
  return boxes.top().bound;
}

}  // namespace bss::detail
