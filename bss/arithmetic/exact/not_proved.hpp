// The budget of a proof, and how a proof fails.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>

#include "bss/core/fault.hpp"

namespace bss {

struct ProofOptions {
  long digits = 17;  ///< Significant digits of each number that the algorithm returns.
  long max_bits = 1L << 20;
  double max_seconds = 120;
  /// For the history of the numbers, and as much again for Calcium.
  std::size_t max_bytes = std::size_t{1} << 30U;
  /// So many runs must reach their end and agree. With 2, an algorithm that does not repeat itself
  /// is caught even if one run would have done.
  int least_runs = 1;
  /// If set, called every few milliseconds. It may throw to end the work.
  std::function<void()> poll{};
  // For an algorithm that takes a Machine.
  std::uint64_t seed = 1;
  bool lines = false;
  /// A plain float must be a short decimal, and means that.
  bool strict = true;
  /// A run that is given up ends at once, by an exception. Otherwise it goes on to its end and is
  /// then discarded, which `noexcept` code needs.
  bool unwinds = false;
};

/// Something stayed undecided within the budget. Nothing is known of the run.
class NotProved : public std::runtime_error {
 public:
  explicit NotProved(const std::string& reason, detail::Place place = {})
      : std::runtime_error(detail::placed(place, reason)),
        reason(reason),
        file(place.file),
        line(place.line) {}

  std::string reason;
  const char* file;  ///< Null if no line is to blame.
  int line;
};

/// The algorithm did something else when it was run again.
class NotRepeatable : public NotProved {
 public:
  using NotProved::NotProved;
};

namespace detail {

/// Ends a run that is to be made again.
struct RunAgain : EndOfRun {};

class Stopwatch {
 public:
  explicit Stopwatch(double limit = 0) : limit_(limit) {}
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  double seconds_left() const { return limit_ - seconds(); }

 private:
  using Clock = std::chrono::steady_clock;
  double limit_;
  Clock::time_point start_ = Clock::now();
};

}  // namespace detail
}  // namespace bss
