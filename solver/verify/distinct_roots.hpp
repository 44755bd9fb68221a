// A set of regular roots of one system, each proved to differ from all the others.
#pragma once

#include <map>

#include "solver/verify/enclosure.hpp"

namespace smale17::detail::verify {

struct KnownRoot {
  std::size_t number, chart;
  long bits;
  Balls box, domain;  // the domain holds no other root
};

class DistinctRoots {
 public:
  /// Adds the root if it is proved to be new. Otherwise returns the number, from 0, of the member
  /// that it cannot be told from. Nothing is added if the enclosure's `stop` ends the work, and the
  /// number is then size().
  std::optional<std::size_t> add(RootEnclosure& root);
  std::size_t size() const { return by_key_.size(); }

 private:
  std::multimap<double, KnownRoot> by_key_;
};

}  // namespace smale17::detail::verify
