#include "bss/machine/machine.hpp"

#include "bss/arithmetic/exact.hpp"
#include "bss/arithmetic/ranged.hpp"
#include "bss/core/decimal.hpp"

namespace bss {
namespace {

using detail::Chosen;

std::atomic<std::uint64_t> machines_made = 0;

Number number_of(detail::Held held) { return load<OfMachine>({std::move(held)}); }

}  // namespace

Machine::Machine(const MachineOptions& options, Idle /*tag*/) : options_(options) {
  if (options.exact && (options.bits || options.format || options.rounding != Rounding::nearest)) {
    throw std::invalid_argument(
        "an exact machine rounds nothing, so it takes no bits, rounding or format");
  }
  if (options.bits && options.format) {
    throw std::invalid_argument("a format has its own bits, so give one of the two");
  }
  if (options.inputs) options_.seed = options.inputs->seed;
  const FloatFormat format = options.format.value_or(options.bits.value_or(state_.format.bits));
  state_.owner = this;
  state_.serial = ++machines_made;
  state_.registers = options.exact ? detail::Registers::rational : detail::Registers::rounded;
  state_.own_format = rounding_to(format, options.rounding);
  state_.choose_format();
  state_.row = &state_.ledger.row(Phase()).counts;
  state_.counts_lines = options.lines;
  state_.strays.strict = options.strict;
}

detail::MpfrFormat Machine::rounding_to(FloatFormat format, Rounding rounding) {
  if (format.bits > kLongestRegister) {
    throw std::invalid_argument("a register has at most " + std::to_string(kLongestRegister) +
                                " bits");
  }
  if (rounding == Rounding::stochastic && !coins_) {
    coins_ = detail::new_coins(options_.rounding_seed.value_or(options_.seed));
  }
  return {format, rounding, coins_.get()};
}

Machine::Machine(const MachineOptions& options) : Machine(options, Idle()) {
  own_turn_.emplace(*this);
  counting_.emplace();
}

Machine::~Machine() {
  if (counting_ && state_.ledger.by_kind() != Counts()) counting_->note_work();
}

std::shared_ptr<Machine> Machine::idle(const MachineOptions& options) {
  return std::shared_ptr<Machine>(new Machine(options, Idle()));
}

Ledger Machine::with_work_of_others(const Ledger& charged) const {
  Ledger all;
  all.add(ledger(), 0);
  all.add(charged);
  all.add_details(ledger());
  return all;
}

bool Machine::exact() const {
  state_.asked_format = true;
  return state_.registers > detail::Registers::shadowed;
}

std::optional<long> Machine::bits() const {
  return exact() ? std::nullopt : std::optional(state_.own_format.bits);
}

std::optional<long> Machine::present_bits() const {
  return !exact() && state_.block_format ? state_.block_format->bits : bits();
}

std::string Machine::name() const {
  if (state_.registers <= detail::Registers::shadowed) return bss::name(state_.own_format);
  return is_proof() ? "infinite precision" : "exact";
}

Number Machine::as_input(const Number& x) {
  OfMachine::Register held = read_out(x);
  if (held.value.machine != state_.serial) {
    held.value = Chosen::execute(Instruction::round, held.value, held.value, held.value);
  }
  if (state_.bounds_errors)
    held.value.cell = as_rounded_input(held.value.cell, state_.format, false);
  held.value.literal = NAN;
  held.value.recipe = {};
  held.carried.input = true;
  ++state_.evidence.inputs;
  if (const auto* exact = exact_in(held.value.cell)) Exact::note_input(*exact);
  return load<OfMachine>(std::move(held));
}

Number Machine::constant(std::string_view text) {
  return constant(detail::parse_decimal(text).get_mpq_t());
}

Number Machine::constant(mpq_srcptr q, long exponent) {
  const Turn turn(*this);
  return number_of(Chosen::load({Given::Form::rational, exponent, 0, q}));
}

Number Machine::pi() {
  const Turn turn(*this);
  return bss::pi<OfMachine>();
}

ComplexNumber Machine::root_of_unity(long k, long n) {
  if (n < 1 || n > (1L << 56)) throw std::invalid_argument("a root's order is from 1 to 2^56");
  const Turn turn(*this);
  mpq_class turns((k % n + n) % n, n);
  turns.canonicalize();
  const auto part = [&](Given::Form form, Instruction oracle) {
    Number x = number_of(Chosen::load({form, 0, 0, turns.get_mpq_t()}));
    if (Chosen::charge(Kind::trigonometry)) Chosen::tally(oracle);
    return x;
  };
  return ComplexNumber{part(Given::Form::cosine, Instruction::cos),
                       part(Given::Form::sine, Instruction::sin)};
}

Machine::Block::Block(Machine& machine, FloatFormat format, std::optional<Rounding> rounding)
    : OtherFormat(machine.state_, {}, machine.state_.room) {
  const auto inner = machine.rounding_to(format, rounding.value_or(machine.options_.rounding));
  if (machine.state_.has_formats()) machine.state_.block_format = inner;
  machine.state_.choose_format();
}

void Machine::note(const std::string& name, double value) {
  if (!std::isfinite(value)) throw std::invalid_argument("the note " + name + " is not finite");
  notes_[name] = value;
}

// A note cannot steer the run, so in a proof it may be rounded.
void Machine::note(const std::string& name, const Number& value) {
  const Turn turn(*this);
  const detail::Cell cell = Chosen::cell(read_out(value).value);
  if (const auto* ranged = ranged_in(cell)) detail::TreePath::current().terms.note(ranged->term);
  const auto* exact = exact_in(cell);
  note(name, exact != nullptr ? Ball::to_double(Exact::enclose(*exact, 17)) : cell_to_double(cell));
}

void Machine::round_as_mpfr() {
  state_.own_format = detail::mpfr_format;
  options_.rounding = Mpfr::rounding();
  state_.choose_format();
}

Number Machine::from_mpfr(const Real<Mpfr>& x) const {
  if (state_.registers != detail::Registers::rounded)
    throw MachineError("this machine is not MPFR");
  OfMachine::Register held{{read_out(x), state_.serial, NAN, {}}};
  held.carried.input = true;
  return load<OfMachine>(std::move(held));
}

Real<Mpfr> Machine::to_mpfr(const Number& x) {
  const detail::Cell cell = Chosen::read(read_out(x).value);
  if (const auto* value = std::get_if<Float>(&cell)) return load<Mpfr>(*value);
  if (!std::holds_alternative<double>(cell)) throw MachineError("this number is not rounded");
  const Mpfr::Precision precision(53);
  return std::get<double>(cell);
}

std::shared_ptr<Machine> detail::MachineAccess::with(Registers registers,
                                                     const MachineOptions& options,
                                                     bool bounds_errors) {
  auto machine = Machine::idle(options);
  machine->state_.registers = registers;
  machine->state_.bounds_errors = bounds_errors;
  machine->state_.formats.clear();
  machine->state_.choose_format();
  return machine;
}

void detail::MachineAccess::run(Machine& machine, const std::function<void()>& algorithm) {
  const CountedRun counted;
  const Machine::Turn turn(machine);
  algorithm();
  if (machine.state_.strays.refusal) std::rethrow_exception(machine.state_.strays.refusal);
  counted.need_no_workers();
}

void detail::MachineAccess::set_bits(Machine& machine, Phase phase, long bits) {
  machine.state_.phase_format = {phase, machine.rounding_to(bits, machine.options_.rounding)};
  machine.state_.choose_format();
}

}  // namespace bss
