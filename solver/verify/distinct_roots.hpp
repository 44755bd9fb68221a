// A set of regular roots of one system, each proved to differ from all the others.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>

namespace smale17::detail::verify {

class RootEnclosure;

class DistinctRoots {
 public:
  DistinctRoots();
  ~DistinctRoots();
  DistinctRoots(const DistinctRoots&) = delete;
  DistinctRoots& operator=(const DistinctRoots&) = delete;

  /// Adds the root if it is proved to be new. Otherwise returns the number, from 0, of the member
  /// that it cannot be told from. Nothing is added if the enclosure's `stop` ends the work, and the
  /// number is then size().
  std::optional<std::size_t> add(RootEnclosure& root);
  std::size_t size() const;

 private:
  struct Members;
  std::unique_ptr<Members> members_;
};

}  // namespace smale17::detail::verify
