// A number as the unevaluated sum of two doubles, which gives about 106 bits.
//
// With u = 2⁻⁵³, and unless something underflows or overflows, the relative errors are at most
// 3u² for a sum, 4u² for a product and 15u² for a quotient, up to terms in u³ (Joldes, Muller and
// Popescu 2017; Muller and Rideau 2022), and 25u²/8 for a root (Lefèvre et al. 2023).
#pragma once

#include "bss/arithmetic/lanes.hpp"

namespace bss {

class Float;

/// hi + lo, where hi is the double nearest to that sum.
template <class Word>
struct WordPair {
  Word hi{}, lo{};
};

namespace detail {

/// The operations, on words of the arithmetic B.
template <class B>
struct DoubleWordOf {
  using Word = typename B::Register;
  using Register = WordPair<Word>;
  using Mask = typename B::Mask;
  static constexpr bool counted = true;

  static Register from_integer(long k) {
    const long low = k % (1L << 32);  // so that both parts are exact
    return fast_two_sum(B::from_integer(k - low), B::from_integer(low));
  }
  static Register add(const Register& a, const Register& b) {
    const Register high = two_sum(a.hi, b.hi);
    const Register low = two_sum(a.lo, b.lo);
    const Register sum = fast_two_sum(high.hi, high.lo + low.hi);
    return fast_two_sum(sum.hi, low.lo + sum.lo);
  }
  static Register neg(const Register& a) { return {-a.hi, -a.lo}; }
  static Register sub(const Register& a, const Register& b) { return add(a, neg(b)); }
  static Register mul(const Register& a, const Register& b) {
    const Register high = two_product(a.hi, b.hi);
    return fast_two_sum(high.hi, high.lo + B::fma(a.lo, b.hi, B::fma(a.hi, b.lo, a.lo * b.lo)));
  }
  static Register div(const Register& a, const Register& b) {
    const Word quotient = B::div(a.hi, b.hi);
    const Register high = two_product(b.hi, quotient);
    const Register part = fast_two_sum(high.hi, b.lo * quotient);
    const Register back = fast_two_sum(part.hi, part.lo + high.lo);  // b · quotient
    return fast_two_sum(quotient, ((a.hi - back.hi) + (a.lo - back.lo)) / b.hi);
  }
  static Register sqrt(const Register& a) {
    const Word root = B::sqrt(a.hi);
    const Word twice = B::select(B::less(Word{}, root), root + root, B::from_integer(1));
    return fast_two_sum(root, (a.lo + B::fma(-root, root, a.hi)) / twice);
  }
  static Mask less(const Register& a, const Register& b) {
    return static_cast<Mask>((a.hi < b.hi) | ((a.hi == b.hi) & (a.lo < b.lo)));
  }
  static Register select(const Mask& mask, const Register& a, const Register& b) {
    return {B::select(mask, a.hi, b.hi), B::select(mask, a.lo, b.lo)};
  }
  static Register max(const Register& a, const Register& b) { return select(less(a, b), b, a); }
  static bool any(const Mask& mask) { return B::any(mask); }

 private:
  // Each gives its result exactly. The first needs |a| ≥ |b|.
  static Register fast_two_sum(Word a, Word b) {
    const Word sum = a + b;
    return {sum, b - (sum - a)};
  }
  static Register two_sum(Word a, Word b) {
    const Word sum = a + b;
    const Word b_part = sum - a;
    return {sum, (a - (sum - b_part)) + (b - b_part)};
  }
  static Register two_product(Word a, Word b) {
    const Word product = a * b;
    return {product, B::fma(a, b, -product)};
  }
};

}  // namespace detail

/// An overflow is a fault, and so is a product or a quotient whose high word underflows.
struct DoubleWord : detail::DoubleWordOf<detail::IeeeDouble> {
  /// The same operations with no check of the range.
  using Unchecked = detail::DoubleWordOf<detail::IeeeDouble>;
  /// From 2⁻⁹⁶⁹ on, the low word has all its bits.
  static constexpr Range fixed_range{106, -968, 1023};

  static Register add(const Register& a, const Register& b) { return finite(Unchecked::add(a, b)); }
  static Register sub(const Register& a, const Register& b) { return finite(Unchecked::sub(a, b)); }
  static Register mul(const Register& a, const Register& b) {
    Double::mul(a.hi, b.hi);
    return finite(Unchecked::mul(a, b));
  }
  static Register div(const Register& a, const Register& b) {
    Double::div(a.hi, b.hi);
    return finite(Unchecked::div(a, b));
  }

  static Register from_rational(mpq_srcptr q);
  static Register from_float(const Float& x);
  /// Exactly, with as many bits as that takes.
  static Float to_float(const Register& x);
  static Register pi();
  static double to_double(const Register& x) { return x.hi; }

  // Oracles, which go through MPFR.
  static void cos_sin(const Register& x, Register& cos, Register& sin);
  static Register atan2(const Register& y, const Register& x);
  static Register floor(const Register& x);
  static Register oracle(Instruction oracle, const Register& a, const Register& b);
  static std::uint64_t digest(const Register& integer);

 private:
  static Register finite(const Register& x) { return {detail::finite(x.hi), x.lo}; }
};

/// One run to each lane of L, bit for bit the run on DoubleWord. A fault leaves a NaN.
template <class L>
struct DoubleWordLanes : detail::DoubleWordOf<L> {
  using Register = WordPair<typename L::Register>;
  static constexpr std::size_t width = L::width;

  static void cos_sin(const Register& x, Register& cos, Register& sin) {
    for (std::size_t k = 0; k < width; ++k) {
      DoubleWord::Register c;
      DoubleWord::Register s;
      DoubleWord::cos_sin({x.hi[k], x.lo[k]}, c, s);
      cos.hi[k] = c.hi;
      cos.lo[k] = c.lo;
      sin.hi[k] = s.hi;
      sin.lo[k] = s.lo;
    }
  }
};

}  // namespace bss
