// What a number carries for the measures `depth` and `nonscalar`.
#pragma once

#include <algorithm>

#include "bss/core/ledger.hpp"

namespace bss {

struct Lineage {
  /// The longest chain of operations behind the number.
  std::uint64_t depth = 0;
  /// Whether it depends on the input. What is loaded is a constant until it is marked so.
  bool input = false;

  template <class R>
  static Lineage loaded(const Given& /*given*/, const R& /*value*/) {
    return {};
  }

  template <Arithmetic A, class R>
  static Lineage after(Instruction instruction, const R& /*value*/, Lineage a, Lineage b,
                       Lineage c) {
    if (instruction == Instruction::fma) {
      return operation<A>(Instruction::add, operation<A>(Instruction::mul, a, b), c);
    }
    return instruction < Instruction::round ? operation<A>(instruction, a, b) : either(a, b);
  }

  template <Arithmetic A>
  static void compared(Lineage a, Lineage b) {
    operation<A>(Instruction::max, a, b);
  }

  static Lineage either(Lineage a, Lineage b) {
    a.depth = std::max(a.depth, b.depth);
    a.input = a.input || b.input;
    return a;
  }

 private:
  template <Arithmetic A>
  static Lineage operation(Instruction instruction, Lineage a, Lineage b) {
    Lineage result = either(a, b);
    if (!detail::count<A>(Kind::traced)) return result;
    detail::reach<A>(++result.depth);
    if (b.input &&
        (instruction == Instruction::div || (instruction == Instruction::mul && a.input))) {
      detail::count<A>(Kind::nonscalar);
    }
    return result;
  }
};

}  // namespace bss
