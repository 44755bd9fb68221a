#include "bss/instruments/least_bits.hpp"

#include <algorithm>
#include <stdexcept>

namespace bss {
namespace {

constexpr long kFewestBits = 2;

struct Checks {
  long unbroken_run;
  long rung_share;  ///< The ladder descends by the bits over this.
  /// After so many runs that broke, success is taken for luck, and the bits are doubled.
  int broken_runs;
};
constexpr Checks kThorough{64, 12, 48}, kQuick{8, 4, 6};

class BitSearch {
 public:
  BitSearch(const std::function<bool(long)>& succeeds, std::map<long, bool>& tried, Checks checks)
      : succeeds_(succeeds), tried_(tried), checks_(checks) {}

  bool at(long bits) {
    if (!tried_.contains(bits)) tried_.emplace(bits, succeeds_(bits));
    return tried_.at(bits);
  }

  /// A success above `failure` that follows a failure, by growing steps and then by bisection.
  std::optional<long> edge_above(long failure, long most) {
    long success = failure;
    for (long step = 1;; step *= 2, failure = success) {
      if (failure >= most) return std::nullopt;
      success = std::min(failure + step, most);
      if (at(success)) break;
    }
    while (success - failure > 1) {
      const long middle = failure + (success - failure) / 2;
      (at(middle) ? success : failure) = middle;
    }
    return success;
  }

  /// The highest one that is known, or else the first that the ladder meets on its way down.
  std::optional<long> failure_above(long bits, long top) {
    for (auto known = tried_.rbegin(); known != tried_.rend() && known->first > bits; ++known) {
      if (!known->second) return known->first;
    }
    for (long rung = top; rung > bits;) {
      if (!at(rung)) return rung;
      const long unbroken = bits + checks_.unbroken_run;
      rung = rung <= unbroken ? rung - 1 : std::max(unbroken, rung - rung / checks_.rung_share);
    }
    return std::nullopt;
  }

 private:
  const std::function<bool(long)>& succeeds_;
  std::map<long, bool>& tried_;
  Checks checks_;
};

}  // namespace

LeastBits least_bits_where(const std::function<bool(long)>& succeeds, long through, long most,
                           Confirmation confirmation) {
  if (most < kFewestBits) throw std::invalid_argument("a machine needs at least 2 bits");
  LeastBits found;
  const Checks checks = confirmation == Confirmation::quick ? kQuick : kThorough;
  BitSearch search(succeeds, found.tried, checks);
  long failure = kFewestBits - 1;
  for (int broken = 1; const auto edge = search.edge_above(failure, most); ++broken) {
    const long top =
        std::max(*edge + checks.unbroken_run, std::min(std::max(2 * *edge, through), most));
    const auto later = search.failure_above(*edge, top);
    if (!later) {
      found.bits = edge;
      found.checked_to = top;
      return found;
    }
    failure = *later;
    if (broken < checks.broken_runs) continue;
    const auto higher = search.failure_above(2 * failure, 2 * failure + checks.unbroken_run);
    if (higher) failure = *higher;
  }
  found.checked_to = found.tried.rbegin()->first;
  return found;
}

}  // namespace bss
