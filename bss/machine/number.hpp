// The number for code that has no template: its arithmetic is that of the Machine that runs.
//
//   using real = bss::Number;  // was: using real = double;
#pragma once

#include "bss/arithmetic/carrying.hpp"
#include "bss/arithmetic/lineage.hpp"
#include "bss/core/complex.hpp"
#include "bss/machine/chosen.hpp"

namespace bss {

/// The arithmetic of a Number.
struct OfMachine : Carrying<detail::Chosen, Lineage, OfMachine> {
  static constexpr bool wants_places = true, wants_lines = true, has_sentinels = true;

  /// While it is open, the running machine's format has no bounds on its exponent, and may have
  /// more bits. What is computed then must be rounded afterwards.
  class Room {
   public:
    explicit Room(long extra_bits) {
      detail::MachineState* machine = detail::running;
      if (machine != nullptr && (machine->format.emax != 0 || extra_bits > 0)) open(extra_bits);
    }
    /// False if it has changed nothing.
    bool close() { return format_ && (format_.reset(), true); }

   private:
    void open(long extra_bits);

    std::optional<detail::OtherFormat> format_;
  };

  static Register from_stray(long double x) { return {detail::Chosen::from_stray(x)}; }
  static double sentinel_in(const Register& x) { return detail::Chosen::sentinel_in(x.value); }

  /// The inherited one, in one piece and out of line.
  static Register execute(Instruction instruction, const Register& a, const Register& b,
                          const Register& c);
  static Register limit(detail::Limit which) { return {detail::Chosen::limit(which)}; }
  /// Of the running machine's present format.
  static Range range();
  /// Whether the running machine rounds nothing.
  static bool is_unrounded();
  /// While the result lives, the format holds x, whose halves the floor must not round. The floor
  /// keeps a register for each bit of the integer part, and this throws if that is too many.
  static std::shared_ptr<void> room_for_floor(const Register& x);
};

using Number = Real<OfMachine>;
using ComplexNumber = Complex<OfMachine>;

// What Python's arithmetic needs beyond <cmath>, at the prices of its nearest kin there.
/// hypot, of one coordinate or more.
Number length_of(const std::vector<Number>& coordinates);
/// The remainder that has the sign of y.
Number floored_remainder(const Number& x, const Number& y);
/// ⌊x/y⌋ and that remainder. The branches of the long division spell the quotient, so it is free.
std::pair<Number, Number> floored_division(const Number& x, const Number& y);
/// A cast to an integer, and lrint, with no limit on the size.
mpz_class integer_part(const Number& x);
mpz_class nearest_integer(const Number& x);
/// The sum of the terms, rounded once, for an addition each.
Number sum_rounded_once(const std::vector<Number>& terms);
/// Python's hash of a finite number, for a product and one call of an oracle.
long hash_of(const Number& x);
/// One call of an oracle, in the form of bss/arithmetic/spectrum.hpp.
std::vector<Number> spectrum(const SpectralProblem& problem, const std::vector<Number>& parts);

// Output. What is done with the value is not counted. In a proof the first two throw NotProved
// unless the number is proved rational, since a rounded value could steer the run.
double to_double(const Number& x);
/// Sets q and returns e, so that x is exactly q·2^e.
long exact_value(const Number& x, mpq_ptr q);
/// That many significant digits, as "-1.25e-7". They are for printing, and a proof gives them of
/// any number.
std::string decimal_text(const Number& x, long digits);
/// At most 17 digits.
std::string briefly(const Number& x);

}  // namespace bss
