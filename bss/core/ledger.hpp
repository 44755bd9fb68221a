// The bill of operations, by kind, phase, line and oracle. Each thread keeps its own.
#pragma once

#include <cstddef>
#include <map>
#include <unordered_map>
#include <vector>

#include "bss/core/instruction.hpp"
#include "bss/core/place.hpp"

namespace bss {

enum class Kind {
  // The five unit-cost operations.
  add,
  mul,
  div,
  sqrt,
  compare,
  // The oracles, which are tallied but are not operations. The first is every elementary function.
  trigonometry,
  floor,
  operator_norm,
  // Those of the operations that are of some sort.
  negation,
  nonscalar,  ///< A product of two numbers that depend on the input, or a quotient by one.
  traced,     ///< On numbers that know their depth, and whether they depend on the input.
};
inline constexpr std::size_t kKinds = static_cast<std::size_t>(Kind::traced) + 1;

inline constexpr std::array kOperations{Kind::add, Kind::mul, Kind::div, Kind::sqrt, Kind::compare};
inline constexpr std::array kOracles{Kind::trigonometry, Kind::floor, Kind::operator_norm};

std::string_view name(Kind kind);

class Counts {
 public:
  std::uint64_t& operator[](Kind kind) { return counts_[static_cast<std::size_t>(kind)]; }
  std::uint64_t operator[](Kind kind) const { return counts_[static_cast<std::size_t>(kind)]; }
  /// The operations, without the oracle calls.
  std::uint64_t total() const;
  /// Of all oracles together.
  std::uint64_t oracle_calls() const;
  /// The operations, without negations and comparisons.
  std::uint64_t flops() const;
  /// Throws std::logic_error unless every operation was traced, as a Number's are.
  std::uint64_t nonscalar() const;
  void add(const Counts& other, std::uint64_t times = 1);
  /// In the operations and the oracles.
  bool operator==(const Counts& other) const;

 private:
  std::array<std::uint64_t, kKinds> counts_{};
};

/// A row of the bill. Phases of one name are one phase. Naming takes a lock, so keep the object.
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
  struct Row {
    Phase phase;
    Counts counts;
    /// Of each oracle, in the order of kOracleNames. Empty if there were none.
    std::vector<std::uint64_t> calls;
  };

  Counts operator[](Phase phase) const;
  Counts by_kind() const;
  std::uint64_t total() const { return by_kind().total(); }
  std::uint64_t flops() const { return by_kind().flops(); }
  std::uint64_t nonscalar() const { return by_kind().nonscalar(); }
  /// The longest chain that ends in one of these operations, in which each takes the result of the
  /// one before. It throws as `nonscalar` does.
  std::uint64_t depth() const;
  /// The phases that were charged anything.
  std::vector<Phase> phases() const;
  /// In the order in which they were opened.
  const std::vector<Row>& rows() const { return rows_; }
  /// Of each elementary function that was called.
  std::map<std::string, std::uint64_t> oracle_calls() const;
  /// The names of all oracles that were called, such as "cos, exp". Empty if there were none.
  std::string oracle_names() const;
  /// Only a Machine that counts lines fills these.
  const std::map<Place, Counts>& lines() const { return lines_; }
  /// The operations of each line, dearest first.
  std::vector<std::pair<Place, std::uint64_t>> by_line() const;
  /// The same for each function, without what it calls. The places have no line.
  std::vector<std::pair<Place, std::uint64_t>> by_function() const;

  /// The operations by the name of the format that rounded them, or by "exact". Only a Machine's
  /// ledger knows that, so all others are under "unknown".
  std::map<std::string, std::uint64_t> by_format() const;

  /// It stays where it is until another phase is opened.
  Row& row(Phase phase);
  Counts& line(const Place& place) { return lines_[place]; }
  std::uint64_t& format(const std::string& name) { return formats_[name]; }
  void add_calls(Phase phase, Instruction oracle, std::uint64_t calls = 1);
  void reach(std::uint64_t depth) { depth_ = depth > depth_ ? depth : depth_; }
  void add(Phase phase, const Counts& counts);
  void add(const Ledger& other, std::uint64_t times = 1);
  /// Adds what only a Machine knows of operations that are here already: lines and formats.
  void add_details(const Ledger& other, std::uint64_t times = 1);
  /// In the counts of each phase.
  bool operator==(const Ledger& other) const;

 private:
  /// The number of rows, if it has none.
  std::size_t index_of(Phase phase) const;

  std::vector<Row> rows_;
  /// Of the rows past the first few, which are searched.
  std::unordered_map<std::size_t, std::size_t> later_;
  std::map<Place, Counts> lines_;
  std::map<std::string, std::uint64_t> formats_;
  std::uint64_t depth_ = 0;
};

/// Its counts by line and kind, for KCachegrind and callgrind_annotate. There is no call graph.
void write_callgrind(std::ostream& out, const Ledger& ledger);

/// What this thread has been charged so far, in the innermost open Account.
Ledger ledger();

/// Charges this thread a measured `cost`, `times` over, for work done on an uncounted arithmetic.
void charge(const Ledger& cost, std::uint64_t times = 1);

/// While it lives, this thread's operations go to `ledger` and to no other.
class Account : detail::Pinned {
 public:
  explicit Account(Ledger& ledger);
  ~Account();

 private:
  Ledger* outer_;
};

/// While it lives, this thread's operations are charged to `phase`. The innermost scope counts.
class Scope : detail::Pinned {
 public:
  explicit Scope(Phase phase);
  ~Scope();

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
class Observer : detail::Setting<Observer*> {
 public:
  Observer();
  virtual ~Observer() = default;

  /// `phase` is now the current one, on entering or on leaving a Scope.
  virtual void entered(Phase /*phase*/) {}
  /// The machine branched: 0 or 1 for a comparison, a digest of the result for the floor oracle.
  virtual void branched(Phase /*phase*/, std::uint64_t /*outcome*/) {}

 protected:
  /// The one that this has replaced, or null.
  using Setting::outer;
};

namespace detail {

/// An operation only increments `pending`, which is booked when the phase or the account changes.
struct Thread {
  Counts pending;
  std::uint64_t depth = 0;
  Phase phase;
  Ledger* account = nullptr;
  Observer* observer = nullptr;
  /// Inside an oracle::Call.
  bool waived = false;
};
[[gnu::tls_model("initial-exec")]] inline constinit thread_local Thread this_thread;

/// Books what is pending, and returns the phase that it replaces.
Phase switch_to(Phase phase);
/// Where this thread's operations go.
Ledger& open_ledger();

/// False if nothing was charged. An arithmetic that keeps a ledger of its own has a `charge`, a
/// `reach` and a `tally`, which take the place of these three.
template <Arithmetic A>
[[gnu::always_inline]] inline bool count(Kind kind) {
  if constexpr (!A::counted) {
    return false;
  } else if constexpr (requires { A::charge(kind); }) {
    return A::charge(kind);
  } else {
    ++this_thread.pending[kind];
    return true;
  }
}

/// An operation has ended a chain of that many.
template <Arithmetic A>
void reach(std::uint64_t depth) {
  if constexpr (requires { A::reach(depth); }) {
    A::reach(depth);
  } else if (depth > this_thread.depth) {
    this_thread.depth = depth;
  }
}

/// Notes the name of an oracle that was called.
template <Arithmetic A>
void tally(Instruction oracle) {
  if constexpr (requires { A::tally(oracle); }) {
    if (A::counted) A::tally(oracle);
  } else if (A::counted) {
    open_ledger().add_calls(this_thread.phase, oracle);
  }
}

inline void note_branch(std::uint64_t outcome) {
  if (this_thread.observer != nullptr) this_thread.observer->branched(this_thread.phase, outcome);
}

}  // namespace detail
}  // namespace bss
