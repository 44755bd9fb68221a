// The number for code that has no template: its arithmetic is that of the Machine that runs.
//
//   using real = bss::Number;  // was: using real = double;
#pragma once

#include <string>

#include "bss/arithmetic/carrying.hpp"
#include "bss/arithmetic/lineage.hpp"
#include "bss/core/complex.hpp"
#include "bss/machine/chosen.hpp"

namespace bss {

/// The arithmetic of a Number.
struct OfMachine : Carrying<detail::Chosen, Lineage, OfMachine> {
  static constexpr bool wants_places = true, wants_lines = true;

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

/// a[0]·b[0] + a[1]·b[1] + …, summed from the left, for `length` from 1 on. It is the loop of the
/// operators, only faster.
Number dot(const Number* const* a, const Number* const* b, std::size_t length);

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
