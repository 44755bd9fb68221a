#include "bss/least_bits.hpp"

#include <algorithm>
#include <stdexcept>

namespace bss {
namespace {

constexpr long kFewestBits = 2;
constexpr long kUnbrokenRun = 64;
/// After so many runs that broke, success is taken for luck, and the bits are doubled.
constexpr int kBrokenRuns = 48;

class BitSearch {
 public:
  BitSearch(const std::function<bool(long)>& succeeds, std::map<long, bool>& tried)
      : succeeds_(succeeds), tried_(tried) {}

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
      rung =
          rung <= bits + kUnbrokenRun ? rung - 1 : std::max(bits + kUnbrokenRun, rung - rung / 12);
    }
    return std::nullopt;
  }

 private:
  const std::function<bool(long)>& succeeds_;
  std::map<long, bool>& tried_;
};

}  // namespace

LeastBits least_bits_where(const std::function<bool(long)>& succeeds, long through, long most) {
  if (most < kFewestBits) throw std::invalid_argument("a machine needs at least 2 bits");
  LeastBits found;
  BitSearch search(succeeds, found.tried);
  long failure = kFewestBits - 1;
  for (int broken = 1; const auto edge = search.edge_above(failure, most); ++broken) {
    const long top = std::max(*edge + kUnbrokenRun, std::min(std::max(2 * *edge, through), most));
    const auto later = search.failure_above(*edge, top);
    if (!later) {
      found.bits = edge;
      found.checked_to = top;
      return found;
    }
    failure = *later;
    if (broken < kBrokenRuns) continue;
    const auto higher = search.failure_above(2 * failure, 2 * failure + kUnbrokenRun);
    if (higher) failure = *higher;
  }
  found.checked_to = found.tried.rbegin()->first;
  return found;
}

}  // namespace bss
