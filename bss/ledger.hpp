// The bill of operations, by kind and by phase. Each thread keeps its own.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace bss {

/// The five unit-cost operations, then the oracles, which are tallied but are not operations.
enum class Kind { add, mul, div, sqrt, compare, trigonometry, floor, operator_norm };

inline constexpr std::array kOperations{Kind::add, Kind::mul, Kind::div, Kind::sqrt, Kind::compare};
inline constexpr std::array kOracles{Kind::trigonometry, Kind::floor, Kind::operator_norm};

std::string_view name(Kind kind);

class Counts {
 public:
  std::uint64_t& operator[](Kind kind) { return counts_[static_cast<std::size_t>(kind)]; }
  std::uint64_t operator[](Kind kind) const { return counts_[static_cast<std::size_t>(kind)]; }
  /// The operations, without the oracle calls.
  std::uint64_t total() const;
  void add(const Counts& other, std::uint64_t times = 1);
  bool operator==(const Counts&) const = default;

 private:
  std::array<std::uint64_t, kOperations.size() + kOracles.size()> counts_{};
};

/// A line of the bill. Phases of one name are one phase. Naming takes a lock, so keep the object.
class Phase {
 public:
  /// The phase "other", which holds whatever runs outside every Scope.
  constexpr Phase() = default;
  explicit Phase(std::string_view name);
  std::string name() const;
  bool operator==(const Phase&) const = default;

 private:
  friend class Ledger;
  std::size_t id_ = 0;
};

class Ledger {
 public:
  Counts operator[](Phase phase) const;
  Counts by_kind() const;
  std::uint64_t total() const { return by_kind().total(); }
  /// The phases that were charged anything.
  std::vector<Phase> phases() const;

  void add(Phase phase, const Counts& counts);
  void add(const Ledger& other, std::uint64_t times = 1);
  bool operator==(const Ledger& other) const;

 private:
  Counts& line(std::size_t id);
  /// Calls visit(id, counts) for each line that was charged, in the order of the ids.
  template <class Visit>
  void each(Visit visit) const;

  /// The first phases that were named are found by index. A ledger holds only those later ones
  /// that it was charged for, so that its size does not grow with the names of other ledgers.
  std::vector<Counts> first_;
  std::map<std::size_t, Counts> later_;
};

/// What this thread has been charged so far, in the innermost open Account.
Ledger ledger();

/// Charges this thread a measured `cost`, `times` over, for work done on an uncounted arithmetic.
void charge(const Ledger& cost, std::uint64_t times = 1);

/// While it lives, this thread's operations go to `ledger` and to no other.
class Account {
 public:
  explicit Account(Ledger& ledger);
  ~Account();
  Account(const Account&) = delete;
  Account& operator=(const Account&) = delete;

 private:
  Ledger* outer_;
};

/// While it lives, this thread's operations are charged to `phase`. The innermost scope counts.
class Scope {
 public:
  explicit Scope(Phase phase);
  ~Scope();
  Scope(const Scope&) = delete;
  Scope& operator=(const Scope&) = delete;

 private:
  Phase outer_;
};

/// Runs `block` and returns its cost, which the thread is charged as usual.
template <class Block>
Ledger measure(Block&& block) {
  struct Passed {  // on to the outer account, also if the block throws
    Ledger cost;
    ~Passed() { charge(cost); }
  } passed;
  {
    const Account account(passed.cost);
    std::forward<Block>(block)();
  }
  return passed.cost;
}

/// Watches this thread's run for as long as it lives. The innermost observer is told.
class Observer {
 public:
  Observer();
  virtual ~Observer();
  Observer(const Observer&) = delete;
  Observer& operator=(const Observer&) = delete;

  /// `phase` is now the current one, on entering or on leaving a Scope.
  virtual void entered(Phase /*phase*/) {}
  /// The machine branched: 0 or 1 for a comparison, a digest of the result for the floor oracle.
  virtual void branched(Phase /*phase*/, std::uint64_t /*outcome*/) {}

 private:
  Observer* outer_;
};

namespace detail {

/// An operation only increments `pending`, which is booked when the phase or the account changes.
struct Thread {
  Counts pending;
  Phase phase;
  Ledger* account = nullptr;
  Observer* observer = nullptr;
};
[[gnu::tls_model("initial-exec")]] inline constinit thread_local Thread this_thread;

inline void note_branch(std::uint64_t outcome) {
  if (this_thread.observer != nullptr) this_thread.observer->branched(this_thread.phase, outcome);
}

}  // namespace detail
}  // namespace bss
