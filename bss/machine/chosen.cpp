#include "bss/machine/chosen.hpp"

#include <bit>
#include <cfenv>
#include <cfloat>

#include "bss/arithmetic/exact/prover.hpp"
#include "bss/arithmetic/rounding.hpp"
#include "bss/machine/machine.hpp"

namespace bss::detail {
namespace {

/// A machine that does not round has no largest number. Code asks for one to start a search for a
/// minimum with, so it gets this power of two.
constexpr long kLargestUnrounded = 1L << 16;

/// Where the processor has the format, its numbers are held as doubles.
void settle(const MachineState& machine, Cell& cell) {
  const auto* value = machine.hardware_bits != 0 ? std::get_if<Float>(&cell) : nullptr;
  if (value == nullptr) return;
  const double near = Mpfr::to_double(*value);
  if (!machine.room || mpfr_cmp_d(value->get(), near) == 0) cell = near;
  if (machine.room) std::feclearexcept(FE_OVERFLOW);  // which NumPy would report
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
    case Instruction::round: return *x;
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
  if (machine.room && *x != 0 && *y != 0 &&
      std::abs(result) <= (machine.hardware_bits == 24 ? FLT_MIN : DBL_MIN)) [[unlikely]] {
    return std::nullopt;
  }
  return result;
}

/// The double of a small integer, or else kNoLiteral.
double literal_of(const Given& given) {
  constexpr long kLongestLiteral = 1L << 53;
  const bool whole = given.form == Given::Form::integer && given.k >= -kLongestLiteral &&
                     given.k <= kLongestLiteral;
  return whole ? static_cast<double>(given.k) : kNoLiteral;
}

/// For a handler. It gives what stands for the result, or throws the fault on.
[[gnu::cold]] Cell after_fault(MachineState& machine, const Fault& fault) {
  machine.has_faulted = true;
  if (machine.absorb_fault) {
    machine.absorb_fault(fault);
  } else if (Prover::current() == nullptr || !Prover::current()->is_running_out()) {
    throw;
  }
  return load_cell(machine.registers, {Given::Form::integer, 1});
}

Cell loaded_on(MachineState& machine, const Given& given) try {
  machine.follow();
  const double plain = given.form == Given::Form::floating ? given.x : literal_of(given);
  if (!std::isfinite(given.x) || (fits_hardware(machine, plain) && !std::isnan(plain)))
    return plain;
  if (machine.format.quick && machine.registers == Registers::rounded &&
      given.form == Given::Form::integer) {
    return in_place([&] { return rounded_quickly(machine.format, mpfr_set_si, given.k); });
  }
  const Mpfr::Precision precision(machine.format);
  Cell cell = load_cell(machine.registers, given);
  settle(machine, cell);
  return cell;
} catch (const Fault& fault) {
  return after_fault(machine, fault);
}

[[gnu::noinline]] Cell computed_slowly(MachineState& machine, Instruction instruction,
                                       const Cell& a, const Cell& b, const Cell& c) try {
  const Mpfr::Precision precision(machine.format);
  const bool are_real = sentinel_in(a) == 0 && sentinel_in(b) == 0 && sentinel_in(c) == 0;
  Cell cell =
      (are_real ? execute_cells : execute_with_sentinel)(machine.registers, instruction, a, b, c);
  if (machine.mixed && (instruction == Instruction::max || instruction == Instruction::min) &&
      sentinel_in(cell) == 0) {
    cell = execute_cells(machine.registers, Instruction::round, cell, cell, cell);
  }
  settle(machine, cell);
  return cell;
} catch (const Fault& fault) {
  return after_fault(machine, fault);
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
    try {
      return in_place(
          [&] { return rounded_quickly(machine.format, function, x->get(), y->get()); });
    } catch (const Fault& fault) {
      return after_fault(machine, fault);
    }
  }
  return computed_slowly(machine, instruction, a, b, c);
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
  Held x{NAN, 0, kNoLiteral, {}};
  // An exception would end the program under OpenMP, so the thread that counts gets it instead.
  if (Counting::note_helper()) return x;
  if (!is_portable(a) || !is_portable(b) || !is_portable(c)) running_machine();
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

/// An input of a run whose error is measured, or of the exact run that it is held against.
Cell shared_input(MachineState& machine, const Given& given) {
  auto& [format, cells, taken] = *machine.rounded_inputs;
  if (machine.bounds_errors)
    return as_rounded_input(loaded_on(machine, given), machine.format, true);
  if (machine.has_formats())
    return cells.emplace_back(hash_of(given), loaded_on(machine, given)).second;
  const std::size_t k = taken++;
  const Mpfr::Precision precision(format);
  const bool is_known = k < cells.size() && cells[k].first == hash_of(given);
  const Cell cell = is_known ? cells[k].second : load_cell(Registers::rounded, given);
  if (const auto* x = std::get_if<double>(&cell))
    return loaded_on(machine, {Given::Form::floating, 0, *x});
  mpq_class q;
  const long exponent = read_cell(cell, q.get_mpq_t());
  return loaded_on(machine, {Given::Form::rational, exponent, 0, q.get_mpq_t()});
}

/// What was given, on the running machine if there is one.
Held loaded(const Given& given, double literal) {
  MachineState* machine = running;
  if (machine == nullptr) return {given.x, 0, literal, {}};
  machine->evidence.loads = mix(machine->evidence.loads, hash_of(given));
  const bool is_shared =
      machine->rounded_inputs != nullptr && machine->is_loading_input && std::isfinite(given.x);
  return {(is_shared ? shared_input : loaded_on)(*machine, given), machine->serial, literal, {}};
}

bool needs_recipe(const Held& x) {
  if (running == nullptr) return !x.is_literal();
  const Constants& constants = running->constants;
  return constants.recipes_left > 0 && (!x.is_literal() || !constants.latest_branches.empty());
}

Held limit_now(Limit which) {
  const bool rounds = !OfMachine::is_unrounded();
  const Mpfr::Precision precision(rounds ? running->format
                                         : MpfrFormat(float64, Rounding::nearest));
  const Range range = Mpfr::range();
  mpq_class q = which == Limit::lowest ? -1 : 1;
  long exponent = which == Limit::epsilon ? 1 - range.bits : range.min_exponent - 1;
  if (which == Limit::subnormal && mpfr_format.emax != 0) exponent += 1 - range.bits;
  if (which == Limit::largest || which == Limit::lowest) {
    if (rounds) q *= (mpz_class(1) << range.bits) - (mpfr_format.has_top_binade ? 2 : 1);
    exponent = rounds ? range.max_exponent - range.bits : kLargestUnrounded;
  }
  return loaded({Given::Form::rational, exponent, 0, q.get_mpq_t()}, kNoLiteral);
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
  const FloatFormat now = format;
  auto known =
      std::find_if(formats.begin(), formats.end(), [&](auto& x) { return x.first == now; });
  if (known == formats.end()) {
    known = formats.emplace(known, now, &ledger.format(has_formats() ? name(now) : "exact"));
  }
  of_format = known->second;
  const bool on_processor = registers == Registers::rounded &&
                            format.rounding == Rounding::nearest &&
                            (now == float64 || now == float32);
  hardware_bits = on_processor && room.value_or(0) == 0 ? static_cast<int>(now.bits) : 0;
  if (room) format = {format.bits + *room, format.rounding, format.coins};
}

void MachineState::refuse(const std::string& reason) {
  const auto error = std::make_exception_ptr(MachineError(placed(current_place, reason)));
  if (!strays.refusal) strays.refusal = error;
  std::rethrow_exception(error);
}

MachineState& running_machine() {
  if (running != nullptr) return *running;
  Counting::note_helper();
  throw MachineError(placed(current_place,
                            "no machine is running in this thread. A bss::Number computes while a "
                            "bss::Machine lives, and "
                            "only in that machine's thread"));
}

Held Chosen::load(const Given& given) {
  Held x = loaded(given, literal_of(given));
  if (needs_recipe(x)) {
    write_recipe(x, [given, q = given.q != nullptr ? mpq_class(given.q) : mpq_class()] {
      return load({given.form, given.k, given.x, q.get_mpq_t()});
    });
  }
  return x;
}

Held Chosen::from_stray(long double stray) {
  const auto narrow = static_cast<double>(stray);
  const bool is_double = narrow == stray || std::isnan(narrow);
  const bool matters =
      running != nullptr && (running->strays.strict || running->registers == Registers::exact);
  mpq_srcptr exact = matters ? running->strays.meaning_of(stray) : nullptr;
  std::optional<mpq_class> bits;
  if (exact == nullptr && !is_double)
    exact = bits.emplace(Dyadic::of(stray).rational()).get_mpq_t();
  Held x = loaded(exact != nullptr ? Given{Given::Form::rational, 0, 0, exact}
                                   : Given{Given::Form::floating, 0, narrow},
                  is_double ? narrow : kNoLiteral);
  if (needs_recipe(x)) write_recipe(x, [stray] { return from_stray(stray); });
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
    if (machine->constants.recipes_left > 0 && a.is_constant()) {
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
  const bool below = x != nullptr && y != nullptr ? std::isless(*x, *y)
                     : sentinel_in(a) != 0 || sentinel_in(b) != 0
                         ? less_with_sentinel(a.cell, b.cell)
                         : less_cells(machine.registers, a.cell, b.cell);
  if (a.recipe.get() || b.recipe.get()) note_comparison(a, b, below);
  if (machine.gaps != nullptr) [[unlikely]] {
    machine.gaps->push_back(cell_to_double(a.cell) - cell_to_double(b.cell));
  }
  return below;
}

Cell Chosen::cell(const Held& x) {
  if (running != nullptr && x.machine != running->serial && is_portable(x)) return adopted(x).cell;
  if (x.machine != 0) return x.cell;
  const Machine machine;
  return adopted(x).cell;
}

Cell Chosen::read(const Held& x) {
  if (running != nullptr) {
    running->evidence.steered = true;
    note_reading(x);
  }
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
  Held x = running != nullptr ? limit_now(which) : Held{{}, 0, kNoLiteral, {}};
  if (needs_recipe(x)) write_recipe(x, [which] { return limit(which); });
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
