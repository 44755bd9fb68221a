// The arithmetic that is chosen at run time: that of the Machine which runs in this thread.
#pragma once

#include "bss/core/ledger.hpp"
#include "bss/core/limits.hpp"
#include "bss/core/stray.hpp"
#include "bss/machine/constants.hpp"

namespace bss {

class Machine;

/// A number is used where its machine does not run, or with another machine's.
class MachineError : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

/// What a run has done that bears on whether a proof can speak of all runs.
struct Evidence {
  std::uint64_t loads = 0;   ///< A hash of every number that was loaded.
  std::uint64_t inputs = 0;  ///< Those that were loaded as input.
  bool drew = false;         ///< Whether it asked for random numbers that have no range.
  bool steered = false;      ///< Whether it read a value out, or branched on one.
};

namespace detail {

/// The inputs of a rounded run, which the exact run takes in place of its own.
struct RoundedInputs {
  MpfrFormat format;  ///< Of any that the rounded run did not load.
  std::vector<std::pair<std::uint64_t, Cell>> cells{};  ///< Each after a hash of what was given.
  std::size_t taken = 0;
};

/// What a Machine's operations read and write.
struct MachineState {
  /// Follows the thread to its present phase and line.
  void follow() {
    if (phase != this_thread.phase || counts_lines) [[unlikely]] {
      locate();
    }
  }
  void locate();
  /// After a change of the phase, or of one of the formats.
  void choose_format();
  /// Whether it rounds, or stands for a machine that does.
  bool has_formats() const { return registers <= Registers::shadowed || bounds_errors; }
  /// Throws a MachineError, which an instrument throws again if the algorithm catches it.
  [[noreturn]] void refuse(const std::string& reason);

  Machine* owner = nullptr;
  std::uint64_t serial = 0;
  Registers registers = Registers::rounded;
  /// Its ranged registers stand for a rounded run and an exact one at once.
  bool bounds_errors = false;
  /// `format` is the block's, or else the phase's, or else the machine's own.
  MpfrFormat format, own_format;
  std::optional<MpfrFormat> block_format;
  std::optional<std::pair<Phase, MpfrFormat>> phase_format;
  /// In a Room, the bits that it adds. The format's exponents are then MPFR's.
  std::optional<long> room;
  /// Whether a register may hold more than `format` does.
  bool mixed = false;
  /// 53 or 24 if the processor rounds as `format` does, and otherwise 0.
  int hardware_bits = 0;

  Ledger ledger;
  Phase phase;
  Counts *row = nullptr, *line = nullptr;
  std::uint64_t* of_format = nullptr;
  /// The formats that it has had, each with its count in the ledger.
  std::vector<std::pair<FloatFormat, std::uint64_t*>> formats;
  bool counts_lines = false;
  Place place;  ///< Of the last operation, if lines are counted.
  Evidence evidence;
  Strays strays;
  Constants constants;

  bool is_loading_input = false;
  RoundedInputs* rounded_inputs = nullptr;

  mutable bool asked_format = false;  ///< Whether what the run does may depend on the bits.
  bool has_faulted = false;
  /// If set, it gets the difference of the two sides of each comparison.
  std::vector<double>* gaps = nullptr;
  /// If set, it is told of each Fault in place of the algorithm, which goes on with a 1.
  std::function<void(const Fault&)> absorb_fault;
};
[[gnu::tls_model("initial-exec")]] inline constinit thread_local MachineState* running = nullptr;

/// While it lives, the machine has that format for a block, and that room.
class OtherFormat : Pinned {
 public:
  OtherFormat(MachineState& machine, std::optional<MpfrFormat> block, std::optional<long> room)
      : machine_(machine), block_(block), room_(room) {
    exchange();
  }
  ~OtherFormat() { exchange(); }

 private:
  void exchange() {
    std::swap(machine_.block_format, block_);
    std::swap(machine_.room, room_);
    machine_.choose_format();
  }

  MachineState& machine_;
  std::optional<MpfrFormat> block_;
  std::optional<long> room_;
};

/// Throws MachineError if none runs.
MachineState& running_machine();

struct Chosen : ByInstruction<Chosen, Held> {
  static Held load(const Given& given);
  static Held from_stray(long double stray);
  static Held execute(Instruction instruction, const Held& a, const Held& b, const Held& c);
  static bool less(const Held& a, const Held& b);
  /// For output. A constant is that of the running machine, or of a default one if none runs.
  static Cell cell(const Held& x);
  /// The same for a value that the algorithm may compute with.
  static Cell read(const Held& x);
  static double to_double(const Held& x) { return cell_to_double(read(x)); }
  static double sentinel_in(const Held& x) {
    const bool is_own = running != nullptr && x.machine == running->serial;
    return is_own ? detail::sentinel_in(x.cell) : detail::sentinel_in(cell(x));
  }
  static std::uint64_t digest(const Held& integer);
  static Held limit(Limit which);

  /// To the phase and the line of the last of the three functions at the top.
  [[gnu::always_inline]] static bool charge(Kind kind, std::uint64_t times = 1) {
    MachineState* machine = running;
    if (machine == nullptr || this_thread.waived) return false;
    this_thread.pending[kind] += times;
    (*machine->row)[kind] += times;
    if (kind <= Kind::compare) *machine->of_format += times;
    if (machine->line != nullptr) (*machine->line)[kind] += times;
    return true;
  }
  static void reach(std::uint64_t depth) {
    running->ledger.reach(depth);
    if (depth > this_thread.depth) this_thread.depth = depth;
  }
  static void tally(Instruction oracle);
};

}  // namespace detail
}  // namespace bss
