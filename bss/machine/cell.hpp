// A register of whichever arithmetic a Machine has chosen.
#pragma once

#include <cmath>
#include <variant>
#include <vector>

#include "bss/arithmetic/mpfr.hpp"

namespace bss {
struct SpectralProblem;
}

namespace bss::detail {

struct ExactNumber;
struct RangedNumber;
struct Shadow;

enum class Registers : std::uint8_t {
  rounded,   ///< To the thread's format.
  shadowed,  ///< The same, and each has a Shadow.
  rational,
  exact,   ///< Those of a proof.
  ranged,  ///< Those of the thread's TreePath.
};

struct Box;
/// A rounded number is held in place, and any other in a box.
using Cell = std::variant<double, Float, std::shared_ptr<const Box>>;

/// A cell that is built around the Float that `make` returns, with no copy of that.
template <class Make>
Cell in_place(Make make) {
  struct Later {
    Make make;
    operator Float() const { return make(); }
  };
  return Cell(std::in_place_type<Float>, Later{make});
}

Cell load_cell(Registers registers, const Given& given);
Cell cell_of(RangedNumber x);
/// For a bound on errors: see TreePath::as_input.
Cell as_rounded_input(const Cell& x, const MpfrFormat& format, bool is_new);
Cell execute_cells(Registers registers, Instruction instruction, const Cell& a, const Cell& b,
                   const Cell& c);
/// The answers of a spectral oracle, for real numbers in the form of bss/arithmetic/spectrum.hpp.
std::vector<Cell> spectrum_of_cells(Registers registers, const SpectralProblem& problem,
                                    const std::vector<Cell>& parts);
bool less_cells(Registers registers, const Cell& a, const Cell& b);

/// Sets q and returns e, so that x is exactly q·2^e.
long read_cell(const Cell& x, mpq_ptr q);
double cell_to_double(const Cell& x);
/// With `briefly`, a long fraction is given by its first digits.
void write_cell(std::ostream& out, const Cell& x, bool briefly = false);

struct CellSize {
  long length;     ///< The bits that it takes up.
  long magnitude;  ///< About the bits of its integer part.
};
CellSize size_of(const Cell& x);

// Each is null for another kind of register.
const ExactNumber* exact_in(const Cell& x);
const RangedNumber* ranged_in(const Cell& x);
const Shadow* shadow_in(const Cell& x);

/// An infinity or a NaN that was loaded is held as a double on every machine. 0 for a real number.
inline double sentinel_in(const Cell& x) {
  const auto* value = std::get_if<double>(&x);
  return value != nullptr && !std::isfinite(*value) ? *value : 0;
}

// For operands of which some are sentinels. The answers are those of floats, but no NaN is made.
bool less_with_sentinel(const Cell& a, const Cell& b);
Cell execute_with_sentinel(Registers registers, Instruction instruction, const Cell& a,
                           const Cell& b, const Cell& c);

}  // namespace bss::detail
