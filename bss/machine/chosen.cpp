#include "bss/machine/chosen.hpp"

#include <gmpxx.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "bss/arithmetic/exact/prover.hpp"
#include "bss/arithmetic/rounding.hpp"
#include "bss/machine/machine.hpp"

namespace bss::detail {
namespace {

constexpr double kNoLiteral = std::numeric_limits<double>::quiet_NaN();
/// A machine that does not round has no largest number. Code asks for one to start a search for a
/// minimum with, so it gets this power of two.
constexpr long kLargestUnrounded = 1L << 16;

bool is_literal(const Held& x) { return !std::isnan(x.literal); }

/// Where the processor has the format, its numbers are held as doubles.
void settle(const MachineState& machine, Cell& cell) {
  if (machine.hardware_bits != 0) cell = Mpfr::to_double(std::get<Float>(cell));
}

bool fits_hardware(const MachineState& machine, double x) {
  return machine.hardware_bits == 53 ||
         (machine.hardware_bits == 24 && static_cast<double>(static_cast<float>(x)) == x);
}

/// A double has more than twice a float's bits, and then to round twice is to round once
/// (Figueroa). Nothing for an instruction that is left to MPFR.
[[gnu::always_inline]] inline std::optional<double> on_hardware(const MachineState& machine,
                                                                Instruction instruction,
                                                                const Cell& a, const Cell& b) {
  const auto* x = std::get_if<double>(&a);
  const auto* y = std::get_if<double>(&b);
  if (x == nullptr || y == nullptr || !fits_hardware(machine, *x) || !fits_hardware(machine, *y)) {
    return std::nullopt;
  }
  double result = 0;
  // clang-format off
  switch (instruction) {
    case Instruction::add: result = *x + *y; break;
    case Instruction::sub: result = *x - *y; break;
    case Instruction::neg: return -*x;
    case Instruction::mul: result = *x * *y; break;
    case Instruction::div: result = *x / *y; break;
    case Instruction::sqrt:
    case Instruction::sqrt_of_squares: result = __builtin_sqrt(*x); break;
    case Instruction::max: return *x < *y ? *y : *x;
    default: return std::nullopt;
  }
  // clang-format on
  if (machine.hardware_bits == 24) result = static_cast<float>(result);
  if (!std::isfinite(result)) return std::nullopt;  // MPFR will name the fault
  return result;
}

Cell loaded_on(MachineState& machine, const Given& given, double literal) {
  machine.follow();
  if (fits_hardware(machine, literal) && !std::isnan(literal)) return literal;
  if (machine.format.quick && machine.registers == Registers::rounded &&
      given.form == Given::Form::integer) {
    return in_place([&] { return rounded_quickly(machine.format, mpfr_set_si, given.k); });
  }
  const Mpfr::Precision precision(machine.format);
  Cell cell = load_cell(machine.registers, given);
  settle(machine, cell);
  return cell;
}

[[gnu::noinline]] Cell computed_slowly(MachineState& machine, Instruction instruction,
                                       const Cell& a, const Cell& b, const Cell& c) {
  const Mpfr::Precision precision(machine.format);
  Cell cell = execute_cells(machine.registers, instruction, a, b, c);
  if (machine.mixed && (instruction == Instruction::max || instruction == Instruction::min)) {
    cell = execute_cells(machine.registers, Instruction::round, cell, cell, cell);
  }
  settle(machine, cell);
  return cell;
}

Cell computed_on(MachineState& machine, Instruction instruction, const Cell& a, const Cell& b,
                 const Cell& c) {
  if (machine.hardware_bits != 0) {
    if (const auto result = on_hardware(machine, instruction, a, b)) return *result;
  }
  const auto* x = std::get_if<Float>(&a);
  const auto* y = std::get_if<Float>(&b);
  const auto function = instruction == Instruction::mul   ? mpfr_mul
                        : instruction == Instruction::add ? mpfr_add
                        : instruction == Instruction::sub ? mpfr_sub
                                                          : nullptr;
  if (machine.format.quick && function != nullptr && x != nullptr && y != nullptr) {
    return in_place([&] { return rounded_quickly(machine.format, function, x->get(), y->get()); });
  }
  return computed_slowly(machine, instruction, a, b, c);
}

[[noreturn]] void of_another_machine() {
  throw MachineError(
      "this number was computed by a machine that does not run now. Only literals and static "
      "constants serve every machine. Use one machine, with machine.rounded for a second format, "
      "or move the value with to_double or exact_value");
}

bool is_constant(const Held& x) { return is_literal(x) || x.recipe.is_portable(); }

/// x, which has a literal or a recipe, on the running machine.
Held remade(const Held& x) {
  if (is_literal(x)) return Chosen::from_double(x.literal);
  MachineState& machine = *running;
  const auto known = machine.constants.find(x.recipe.get());
  if (known != machine.constants.end()) return known->second;
  struct OutsideBlocks {
    MachineState& machine;
    std::optional<MpfrFormat> block;
    ~OutsideBlocks() {
      machine.block_format = block;
      machine.choose_format();
    }
  } outside{machine, std::exchange(machine.block_format, std::nullopt)};
  machine.choose_format();
  return machine.constants.emplace(x.recipe.get(), x.recipe.get()->make()).first->second;
}

Held adopted(const Held& x) {
  if (x.machine == running->serial) return x;
  if (!is_constant(x)) of_another_machine();
  return remade(x);
}

/// Leaves x with no recipe if the running machine keeps no more.
template <class Make>
void write_recipe(Held& x, int height, Make make) {
  if (running != nullptr &&
      (height > kTallestRecipe || running->block_format || --running->recipes_left < 0)) {
    return;
  }
  if (height > kTallestRecipe) running_machine();
  x.recipe = RecipePointer(std::make_shared<const Recipe>(make(), height, x.machine));
}

[[gnu::noinline]] void write_recipe(Held& x, Instruction instruction, const Held& a, const Held& b,
                                    const Held& c) {
  int height = 1;
  for (const Held* operand : {&a, &b, &c}) {
    if (is_literal(*operand)) continue;
    if (!operand->recipe.get()) return;
    height = std::max(height, operand->recipe.get()->height + 1);
  }
  write_recipe(x, height, [&] {
    return [=] { return Chosen::execute(instruction, remade(a), remade(b), remade(c)); };
  });
}

/// Some operand is not the running machine's, or none runs.
[[gnu::noinline]] Held execute_abroad(Instruction instruction, const Held& a, const Held& b,
                                      const Held& c) {
  if (running != nullptr) {
    const Held first = adopted(a);
    if (&a == &b) return Chosen::execute(instruction, first, first, &b == &c ? first : adopted(c));
    const Held second = adopted(b);
    return Chosen::execute(instruction, first, second, &b == &c ? second : adopted(c));
  }
  if (!is_constant(a) || !is_constant(b) || !is_constant(c)) running_machine();
  Held x{{}, 0, kNoLiteral, {}};
  write_recipe(x, instruction, a, b, c);
  return x;
}

std::uint64_t hash_of(const Given& given) {
  std::uint64_t hash =
      mix(static_cast<std::uint64_t>(given.k), std::bit_cast<std::uint64_t>(given.x));
  if (given.q == nullptr) return hash;
  for (mpz_srcptr k : {mpq_numref(given.q), mpq_denref(given.q)}) {
    hash = mix(hash, static_cast<std::uint64_t>(mpz_sgn(k)));
    for (std::size_t j = 0; j < mpz_size(k); ++j) hash = mix(hash, mpz_limbs_read(k)[j]);
  }
  return hash;
}

Held limit_now(Limit which) {
  const bool rounds = running->registers <= Registers::shadowed;
  const Mpfr::Precision precision(running->format);
  const Range range = Mpfr::range();
  mpq_class q = which == Limit::lowest ? -1 : 1;
  long exponent = which == Limit::epsilon ? 1 - range.bits : range.min_exponent - 1;
  if (which == Limit::epsilon || which == Limit::least) {
    if (!rounds) return Chosen::from_integer(0);
  } else if (rounds) {
    q *= (mpz_class(1) << range.bits) - 1;
    exponent = range.max_exponent - range.bits;
  } else {
    exponent = kLargestUnrounded;
  }
  return Chosen::load({Given::Form::rational, exponent, 0, q.get_mpq_t()});
}

}  // namespace

[[gnu::noinline]] void MachineState::locate() {
  if (phase != this_thread.phase || row == nullptr) {
    phase = this_thread.phase;
    row = &ledger.row(phase).counts;
    if (phase_format) choose_format();
  }
  const Place& now = current_place;
  if (!counts_lines || (line != nullptr && now.line == place.line && now.file == place.file &&
                        now.function == place.function)) {
    return;
  }
  place = now.file != nullptr ? now : Place{};
  line = &ledger.line(place);
}

void MachineState::choose_format() {
  const bool of_phase = phase_format && phase_format->first == phase;
  format = block_format ? *block_format : of_phase ? phase_format->second : own_format;
  mixed = mixed || block_format || phase_format;
  const FloatFormat now(format.bits, format.emax);
  const bool on_processor = registers == Registers::rounded &&
                            format.rounding == Rounding::nearest &&
                            (now == float64 || now == float32);
  hardware_bits = on_processor ? static_cast<int>(now.bits) : 0;
}

MachineState& running_machine() {
  if (running != nullptr) return *running;
  throw MachineError(
      "no machine is running in this thread. A bss::Number computes while a bss::Machine lives");
}

Held Chosen::load(const Given& given) {
  constexpr long kLongestLiteral = 1L << 53;
  const bool whole = given.form == Given::Form::integer && given.k >= -kLongestLiteral &&
                     given.k <= kLongestLiteral;
  const double literal = whole                                 ? static_cast<double>(given.k)
                         : given.form == Given::Form::floating ? given.x
                                                               : kNoLiteral;
  MachineState* machine = running;
  Held x{machine != nullptr ? loaded_on(*machine, given, literal) : Cell(),
         machine != nullptr ? machine->serial : 0,
         literal,
         {}};
  if (machine != nullptr) machine->evidence.loads = mix(machine->evidence.loads, hash_of(given));
  if (is_literal(x)) return x;
  write_recipe(x, 1, [&] {
    return [given, q = given.q != nullptr ? mpq_class(given.q) : mpq_class()] {
      return load({given.form, given.k, given.x, q.get_mpq_t()});
    };
  });
  return x;
}

Held Chosen::execute(Instruction instruction, const Held& a, const Held& b, const Held& c) {
  MachineState* machine = running;
  if (machine == nullptr || a.machine != machine->serial || b.machine != machine->serial ||
      c.machine != machine->serial) [[unlikely]] {
    return execute_abroad(instruction, a, b, c);
  }
  machine->follow();
  return [&] {
    const auto no_literal = [](const Held& /*x*/) { return kNoLiteral; };  // see Carrying::execute
    Held x{computed_on(*machine, instruction, a.cell, b.cell, c.cell), machine->serial,
           no_literal(a), RecipePointer(nullptr)};
    if (machine->recipes_left > 0 && (is_literal(a) || a.recipe.get())) {
      write_recipe(x, instruction, a, b, c);
    }
    return x;
  }();
}

bool Chosen::less(const Held& a, const Held& b) {
  MachineState& machine = running_machine();
  machine.follow();
  if (a.machine != machine.serial || b.machine != machine.serial) {
    return less(adopted(a), adopted(b));
  }
  const auto* x = std::get_if<double>(&a.cell);
  const auto* y = std::get_if<double>(&b.cell);
  return x != nullptr && y != nullptr ? *x < *y : less_cells(machine.registers, a.cell, b.cell);
}

Cell Chosen::cell(const Held& x) {
  if (running != nullptr && x.machine != running->serial && is_constant(x)) return remade(x).cell;
  if (x.machine != 0) return x.cell;
  const Machine machine;
  return remade(x).cell;
}

Cell Chosen::read(const Held& x) {
  if (running != nullptr) running->evidence.steered = true;
  return cell(x);
}

std::uint64_t Chosen::digest(const Held& integer) {
  mpq_class q;
  const long exponent = read_cell(cell(integer), q.get_mpq_t());
  constexpr unsigned long kPrime = 4294967291UL;  // as the other arithmetics have it
  mpz_class residue;
  mpz_powm(residue.get_mpz_t(), mpz_class(2).get_mpz_t(), mpz_class(exponent).get_mpz_t(),
           mpz_class(kPrime).get_mpz_t());
  residue *= q.get_num();
  return mpz_fdiv_ui(residue.get_mpz_t(), kPrime);
}

Held Chosen::limit(Limit which) {
  Held x = running != nullptr ? limit_now(which) : Held();
  x.literal = kNoLiteral;
  x.recipe = {};
  write_recipe(x, 1, [which] { return [which] { return limit(which); }; });
  return x;
}

void Chosen::tally(Instruction oracle) {
  if (running == nullptr || this_thread.waived) return;
  running->follow();
  running->ledger.add_calls(running->phase, oracle);
  open_ledger().add_calls(running->phase, oracle);
}

std::ostream& operator<<(std::ostream& out, const Held& x) {
  write_cell(out, Chosen::cell(x));
  return out;
}

}  // namespace bss::detail

[[gnu::flatten]] bss::OfMachine::Register bss::OfMachine::execute(Instruction instruction,
                                                                  const Register& a,
                                                                  const Register& b,
                                                                  const Register& c) {
  return Carrying::execute(instruction, a, b, c);
}
