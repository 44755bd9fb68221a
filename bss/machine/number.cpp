#include "bss/machine/number.hpp"

#include <numeric>

#include "bss/arithmetic/exact.hpp"
#include "bss/arithmetic/spectrum.hpp"
#include "bss/core/math.hpp"
#include "bss/machine/machine.hpp"

namespace bss {

void OfMachine::Room::open(long extra_bits) {
  if (!detail::running->has_formats()) return;
  if (extra_bits > kLongestRegister) throw Overflow("overflow: the steps would need too many bits");
  detail::MachineState& machine = *detail::running;
  format_.emplace(machine, machine.block_format, machine.room.value_or(0) + extra_bits);
}

Range OfMachine::range() {
  detail::running_machine().asked_format = true;
  const Mpfr::Precision precision(detail::running->format);
  return Mpfr::range();
}

bool OfMachine::is_unrounded() { return detail::running_machine().owner->exact(); }

std::shared_ptr<void> OfMachine::room_for_floor(const Register& x) {
  constexpr long kGigabyte = 8L << 30;
  const auto [length, magnitude] = detail::size_of(detail::Chosen::cell(x.value));
  if (magnitude > kGigabyte / (length + 8 * static_cast<long>(sizeof x))) {
    throw std::overflow_error("the floor of so large a number would take over 1 GB");
  }
  const detail::MachineState& machine = detail::running_machine();
  if (!machine.mixed) return nullptr;
  machine.asked_format = true;
  return std::make_shared<Machine::Block>(*machine.owner, std::max(length, machine.format.bits));
}

Number length_of(const std::vector<Number>& coordinates) {
  return detail::length_of<OfMachine>(coordinates);
}

Number floored_remainder(const Number& x, const Number& y) {
  return detail::Division(x, y, detail::Toward::down).rest;
}

std::pair<Number, Number> floored_division(const Number& x, const Number& y) {
  const detail::Division division(x, y, detail::Toward::down);
  return {Machine::running().constant(mpq_class(division.quotient).get_mpq_t()), division.rest};
}

mpz_class integer_part(const Number& x) { return detail::Whole(x, detail::Toward::zero).digits(); }

mpz_class nearest_integer(const Number& x) {
  return detail::Whole(x, detail::Toward::nearest_even).digits();
}

Number sum_rounded_once(const std::vector<Number>& terms) {
  long highest = 0, lowest = 0;
  for (const Number& x : terms) {
    const auto [length, magnitude] = detail::size_of(detail::Chosen::cell(read_out(x).value));
    highest = std::max(highest, magnitude);
    lowest = std::min(lowest, magnitude - length);
  }
  constexpr long kCarries = 64;
  detail::running_machine().asked_format = true;
  return detail::with_room<OfMachine>(
      [&] { return std::accumulate(terms.begin(), terms.end(), Number()); },
      highest - lowest + kCarries);
}

// It is that of the integer ⌊x·2^k⌋, which a proof can decide of an irrational number too. Every
// double is then whole, and 2^k is 1 modulo Python's prime.
long hash_of(const Number& x) {
  constexpr long kPrimeBits = 61, kScale = 18 * kPrimeBits;
  const OfMachine::Room room(0);
  const auto scaled = read_out(ldexp(x, kScale));
  mpq_class q;
  const long exponent = exact_value(
      detail::answer<OfMachine>(Instruction::hash, OfMachine::floor(scaled)), q.get_mpq_t());
  const mpz_class digits = q.get_num() << (exponent % kPrimeBits + kPrimeBits);
  const long residue = mpz_class(digits % ((1L << kPrimeBits) - 1)).get_si();
  return residue == -1 ? -2 : residue;
}

std::vector<Number> spectrum(const SpectralProblem& problem, const std::vector<Number>& parts) {
  if (problem.columns > SpectralProblem::kMostColumns ||
      problem.rows * std::max(problem.columns, problem.vectors) > SpectralProblem::kMostEntries) {
    throw std::invalid_argument("an oracle gives at most " +
                                std::to_string(SpectralProblem::kMostColumns) +
                                " values, and takes or gives no matrix of more than " +
                                std::to_string(SpectralProblem::kMostEntries) + " entries");
  }
  detail::MachineState& machine = detail::running_machine();
  machine.follow();
  std::vector<detail::Cell> cells;
  Lineage lineage;
  for (const Number& x : parts) {
    if (!isfinite(x)) throw Fault("a matrix with an infinity or a NaN has no spectrum");
    cells.push_back(detail::adopted(read_out(x).value).cell);
    lineage = Lineage::either(lineage, read_out(x).carried);
  }
  const Mpfr::Precision precision(machine.format);
  std::vector<Number> answers;
  for (detail::Cell& cell : spectrum_of_cells(machine.registers, problem, cells)) {
    answers.push_back(
        detail::fitted(load<OfMachine>({{std::move(cell), machine.serial, NAN, {}}, lineage})));
  }
  if (detail::count<OfMachine>(Kind::trigonometry)) detail::tally<OfMachine>(problem.oracle);
  return answers;
}

double to_double(const Number& x) { return OfMachine::to_double(read_out(x)); }

long exact_value(const Number& x, mpq_ptr q) {
  return detail::read_cell(detail::Chosen::read(read_out(x).value), q);
}

std::string decimal_text(const Number& x, long digits) {
  const detail::Cell cell = detail::Chosen::cell(read_out(x).value);
  if (sentinel_in(cell) != 0) return briefly(x);
  if (const auto* exact = exact_in(cell)) {
    const Enclosure ball = Exact::enclose(*exact, digits + 3);
    return std::unique_ptr<char, void (*)(void*)>(
               arb_get_str(ball.get(), digits, ARB_STR_NO_RADIUS), flint_free)
        .get();
  }
  mpq_class q;
  const long exponent = read_cell(cell, q.get_mpq_t());
  const Mpfr::Precision precision(size_of(cell).length + 4 * digits + 64);
  std::ostringstream text;
  text.precision(digits - 1);
  text << std::scientific << Mpfr::load({Given::Form::rational, exponent, 0, q.get_mpq_t()});
  return text.str();
}

std::string briefly(const Number& x) {
  std::ostringstream text;
  text.precision(17);
  detail::write_cell(text, detail::Chosen::cell(read_out(x).value), true);
  return text.str();
}

}  // namespace bss
