// A BSS machine that is chosen at run time, with its own ledger.
//
//   bss::Machine machine({.format = bss::float32});
//   std::cout << sqrt(bss::Number(2)) << ' ' << machine.ledger().total();
#pragma once

#include <random>

#include "bss/machine/inputs.hpp"
#include "bss/machine/number.hpp"
#include "bss/machine/threads.hpp"

namespace bss {

/// At most one of `format`, `bits` and `exact` may be given. With none, a machine has 127 bits.
struct MachineOptions {
  std::optional<FloatFormat> format{};
  std::optional<long> bits{};
  Rounding rounding = Rounding::nearest;
  bool exact = false;  ///< The registers hold rationals.
  std::uint64_t seed = 1;
  bool lines = false;  ///< The ledger also counts by line.
  /// Of stochastic rounding. By default it is `seed`.
  std::optional<std::uint64_t> rounding_seed{};
  /// A plain float that was not loaded must be a short decimal, and means that.
  bool strict = false;
  /// Those of a run that is to be made again. Their seed takes the place of `seed`.
  std::optional<Inputs> inputs{};
};

namespace detail {
struct MachineAccess;
}

/// Its operations are charged to its ledger, and to the thread's. One thread runs it at a time.
class Machine : public std::enable_shared_from_this<Machine>, detail::Pinned {
 public:
  /// While it lives, this thread's Numbers compute on `machine`. The innermost turn counts.
  class Turn : detail::Setting<detail::MachineState*> {
   public:
    explicit Turn(Machine& machine) : Setting(detail::running, &machine.state_) {}
    /// For a caller that knows its own phases and lines. The thread stays in that phase.
    Turn(Machine& machine, std::optional<Phase> phase, const Place* place) : Turn(machine) {
      if (phase && *phase != detail::this_thread.phase) detail::switch_to(*phase);
      if (place != nullptr) at_.emplace(*place);
      machine.state_.follow();
    }

   private:
    std::optional<detail::At> at_;
  };

  /// While it lives, results are rounded to another format, by default in the machine's way. An
  /// exact machine goes on as it is.
  struct [[nodiscard]] Block : detail::OtherFormat {
    Block(Machine& machine, FloatFormat format, std::optional<Rounding> rounding = {});
  };

  /// While it lives, the machine computes constants: for free, and in its own format.
  struct [[nodiscard]] Constants : detail::OtherFormat, detail::Setting<bool> {
    explicit Constants(Machine& machine)
        : OtherFormat(machine.state_, std::nullopt, machine.state_.room),
          Setting(detail::this_thread.waived, true) {}
  };

  /// It runs while it lives.
  explicit Machine(const MachineOptions& options = {});
  /// One that runs only in a Turn.
  static std::shared_ptr<Machine> idle(const MachineOptions& options);
  /// Throws MachineError if none does.
  static Machine& running() { return *detail::running_machine().owner; }
  ~Machine();

  /// Throws MachineError if another thread has done some of the work.
  const Ledger& ledger() const {
    if (counting_) counting_->need_no_helpers();
    return state_.ledger;
  }
  /// What its thread was charged for a run, with this ledger's lines and its order of phases.
  Ledger with_work_of_others(const Ledger& charged) const;
  const MachineOptions& options() const { return options_; }
  const Evidence& evidence() const { return state_.evidence; }
  /// Whether nothing is rounded.
  bool exact() const;
  /// Nothing on an exact machine.
  std::optional<long> bits() const;
  /// Those of the innermost `rounded` block, or else the machine's own.
  std::optional<long> present_bits() const;
  /// Such as "200 bits", "float16" or "exact".
  std::string name() const;
  /// It follows the seed, and draws plain numbers. They have no range, and so no worst case.
  std::mt19937_64& rng();

  // Random inputs, which a search can change and a proof can cover.
  /// From `low` on, and below `high`.
  Number uniform(double low = 0, double high = 1);
  /// Of mean 0 and variance 1.
  Number normal();
  /// From `low` to `high`, with both.
  long integer(long low, long high);

  /// Loads input, for free. A text such as "0.1" or "1/3" means what it says.
  template <class... Value>
  Number real(const Value&... value) {
    const Turn turn(*this);
    // Input never goes to another machine, and must not use up the recipes of constants.
    const detail::Setting as_data(state_.constants.recipes_left, 0L);
    const detail::Setting as_rounded(state_.is_loading_input, true);
    return as_input(constant(value...));
  }
  template <class Re, class Im>
  ComplexNumber complex(const Re& re, const Im& im) {
    return {real(re), real(im)};
  }
  /// Loads a number that is not input, as a literal does. A float has just the bits that it holds.
  template <std::convertible_to<Number> T>
  Number constant(const T& x) {
    const Turn turn(*this);
    if constexpr (std::floating_point<T>) {
      return std::isfinite(x) ? load<OfMachine>(detail::from_bits<OfMachine>(x)) : x;
    } else {
      return x;
    }
  }
  Number constant(std::string_view text);
  /// q·2^exponent.
  Number constant(mpq_srcptr q, long exponent = 0);
  Number pi();
  /// exp(2πik/n), for a call each of the oracles cos and sin.
  ComplexNumber root_of_unity(long k, long n);

  /// Charges what follows to this phase, as long as the result lives.
  [[nodiscard]] Scope phase(std::string_view name) { return Scope(Phase(name)); }
  Block rounded(FloatFormat format, std::optional<Rounding> rounding = {}) {
    return {*this, format, rounding};
  }
  /// Rounds x, for free.
  template <class T>
  auto cast(const T& x, FloatFormat format, std::optional<Rounding> rounding = {}) {
    const Turn turn(*this);
    const std::conditional_t<std::convertible_to<T, Number>, Number, ComplexNumber>& value = x;
    const Block block(*this, format, rounding);
    return fit(value);
  }

  /// Keeps a number with this run, for a study's bounds and fits.
  void note(const std::string& name, double value);
  void note(const std::string& name, const Number& value);
  const std::map<std::string, double>& notes() const { return notes_; }

  // For the bindings of another language.
  /// The value that the run gets for a draw: its own, or that of the options' inputs.
  double drawn(Draw draw);
  /// The same as a counted number. It must still be loaded with `real`, as a float would be.
  Number input_for(const Draw& draw);
  /// Whether a real draw must be handed out so, and not as a float.
  bool counts_draws() const { return counts_draws_; }
  /// Whether it has infinite precision. Unlike `exact`, this is no question of the algorithm's.
  bool is_proof() const { return state_.registers >= detail::Registers::exact; }
  detail::Strays& strays() { return state_.strays; }
  /// None of its numbers will go to another machine, so it need not keep how they were made.
  void keep_no_constants() { state_.constants.recipes_left = 0; }
  /// Rounds what was computed in an OfMachine::Room to the present format, for free.
  static Number fit(const Number& x) { return detail::fitted(x); }
  static ComplexNumber fit(const ComplexNumber& z) { return fitted(z); }

  // For code that computes on both Real<Mpfr> and Numbers. The last two round nothing.
  /// From now on it rounds as Mpfr does in this thread at present.
  void round_as_mpfr();
  Number from_mpfr(const Real<Mpfr>& x) const;
  static Real<Mpfr> to_mpfr(const Number& x);

 private:
  friend struct detail::MachineAccess;
  struct Idle {};
  Machine(const MachineOptions& options, Idle /*tag*/);
  Number as_input(const Number& x);
  Number loaded_draw(const Draw& draw);
  detail::MpfrFormat rounding_to(FloatFormat format, Rounding rounding);
  std::mt19937_64& generator();
  double unit_draw();

  MachineOptions options_;
  detail::MachineState state_;
  std::shared_ptr<detail::Coins> coins_;
  std::unique_ptr<std::mt19937_64> rng_;
  std::vector<Draw> draws_;  ///< They are kept only if the options have inputs.
  bool counts_draws_ = false;
  std::map<std::string, double> notes_;
  std::optional<Turn> own_turn_;
  std::optional<detail::OwnMachine> counting_;
};

namespace detail {

/// For the instruments.
struct MachineAccess {
  static MachineState& state(Machine& machine) { return machine.state_; }
  static const std::vector<Draw>& draws(const Machine& machine) { return machine.draws_; }
  static void set_inputs(Machine& machine, const Inputs& inputs) {
    machine.options_.inputs = inputs;
  }
  static void count_draws(Machine& machine) { machine.counts_draws_ = true; }
  /// An idle machine with those registers.
  static std::shared_ptr<Machine> with(Registers registers, const MachineOptions& options,
                                       bool bounds_errors = false);
  /// Calls `algorithm` in the machine's turn. Throws what the machine has refused, even if the
  /// algorithm has caught that, and a MachineError if another thread has worked for it.
  static void run(Machine& machine, const std::function<void()>& algorithm);
  /// What that phase computes has so many bits.
  static void set_bits(Machine& machine, Phase phase, long bits);
};

}  // namespace detail
}  // namespace bss
