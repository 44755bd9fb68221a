// A ledger is one thread's. These notice the work that other threads do for it.
#pragma once

#include <cstdint>

#include "bss/core/setting.hpp"

namespace bss::detail {

/// While it lives, a count is being taken in this thread.
class Counting : Pinned {
 public:
  Counting();
  ~Counting();

  /// For a thread that computes with no machine. If another has a Counting, this one may be its
  /// worker: then every present Counting is spoilt, and the answer is true.
  static bool note_helper();
  /// Throws MachineError if that has happened.
  void need_no_helpers() const;

 protected:
  std::uint64_t began_;  ///< On a clock that all threads share.
};

/// It lasts for one run of a study, or for a check.
class CountedRun : Counting {
 public:
  CountedRun();
  ~CountedRun();
  /// Throws MachineError if a worker has computed meanwhile.
  void need_no_workers() const;
};

/// It lasts as long as a Machine that the user has made. No thread knows which other has started
/// it. So such a machine is taken for a worker of each run within which it begins and ends, unless
/// its thread has made a run of its own in that time.
class OwnMachine : public Counting {
 public:
  OwnMachine();
  /// The machine ends, and has counted something.
  void note_work() const;

 private:
  std::uint64_t runs_before_;
};

}  // namespace bss::detail
