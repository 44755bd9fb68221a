// The counts of a Python machine by phase. Its names are its own, and go when it does.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <string>
#include <unordered_map>

namespace smale17::python {

/// The five operations in the order of bss::kOperations, then the calls of each Oracle.
struct Tally {
  static constexpr std::size_t kOperations = 5;
  std::array<std::uint64_t, kOperations + 4> counts{};

  void add(const Tally& other) {
    for (std::size_t k = 0; k < counts.size(); ++k) counts[k] += other.counts[k];
  }
};

class Bill {
 public:
  struct Line {
    std::string phase;
    Tally tally;
  };

  Bill() { line("other"); }
  /// It stays where it is while the bill lives.
  Line& line(const std::string& phase) {
    Line*& found = by_name_[phase];
    if (found == nullptr) found = &lines_.emplace_back(Line{phase, {}});
    return *found;
  }
  const std::deque<Line>& lines() const { return lines_; }
  void add(const Bill& other) {
    for (const Line& theirs : other.lines_) line(theirs.phase).tally.add(theirs.tally);
  }

 private:
  std::deque<Line> lines_;
  std::unordered_map<std::string, Line*> by_name_;
};

}  // namespace smale17::python
