// An arithmetic whose numbers carry something beside their value.
#pragma once

#include <ostream>

#include "bss/core/execute.hpp"
#include "bss/core/ledger.hpp"

namespace bss {

template <class R, class C>
struct Carrier {
  R value{};
  C carried{};

  friend std::ostream& operator<<(std::ostream& out, const Carrier& x) { return out << x.value; }
};

/// A, with a C in each register. A default C belongs to the number zero, and C has:
///
///   C::loaded(given, value)                    of a number that has come in
///   C::after<A>(instruction, value, a, b, c)   of a result, from those of its operands
///   C::compared<A>(a, b)                       is told of a comparison
///   C::either(chosen, other)                   of a choice that is no branch
///
/// The result is an arithmetic again, so they stack. A class that derives from it, and has a
/// `load` or an `execute` of its own, names itself as the third argument.
template <Scalar A, class C, class Derived = void>
struct Carrying
    : ByInstruction<std::conditional_t<std::is_void_v<Derived>, Carrying<A, C, Derived>, Derived>,
                    Carrier<typename A::Register, C>> {
  using Register = Carrier<typename A::Register, C>;
  static constexpr bool counted = A::counted;

  static Register load(const Given& given) {
    Register x{detail::load_given<A>(given)};
    x.carried = C::loaded(given, x.value);
    return x;
  }
  static Register execute(Instruction instruction, const Register& a, const Register& b,
                          const Register& c) {
    // With a constant among its initialisers, g++ would first fill the whole register with zeros.
    Register x{detail::execute<A>(instruction, a.value, b.value, c.value),
               C::template after<A>(instruction, x.value, a.carried, b.carried, c.carried)};
    return x;
  }
  static bool less(const Register& a, const Register& b) {
    const bool below = A::less(a.value, b.value);
    C::template compared<A>(a.carried, b.carried);
    return below;
  }
  static Register select(bool mask, const Register& a, const Register& b) {
    const Register& chosen = mask ? a : b;
    return {chosen.value, C::either(chosen.carried, (mask ? b : a).carried)};
  }

  static double to_double(const Register& x) { return A::to_double(x.value); }
  static std::uint64_t digest(const Register& integer) { return A::digest(integer.value); }
  [[gnu::always_inline]] static bool charge(Kind kind) { return detail::count<A>(kind); }
  static void reach(std::uint64_t depth) { detail::reach<A>(depth); }
  static void tally(Instruction oracle) { detail::tally<A>(oracle); }
};

}  // namespace bss
