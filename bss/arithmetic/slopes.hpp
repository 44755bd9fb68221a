// An arithmetic that bounds how far two runs of one program are apart: the exact run x on a set of
// inputs, and the rounded run x̃ from that set's centre. docs/internals/enclosure.md has the
// argument.
//
// The inputs are x = x̃ + σBξ with every |ξⱼ| ≤ 1. Each register keeps this invariant:
//
//   x and x̃ lie in v ± r,   x − x̃ = σ(d·ξ + θ) with |θ| ≤ e,   Σ|dⱼ| ≤ n.
//
// It holds if each operation of the rounded run errs by at most kRounding·σ of its result, with
// σ ≤ 2⁻¹⁰⁴. An overflow leaves e infinite or NaN for good, and then nothing is decided.
#pragma once

#include "bss/arithmetic/double_word.hpp"

namespace bss::detail {

/// The terms of the bounds. Tests drop one at a time, to see that each is needed and is checked.
enum class SlopeTerm {
  none,
  value_rounding,   ///< Of v.
  slope_rounding,   ///< Of d.
  centre_rounding,  ///< Of x̃.
  inherited,        ///< The operands' own θ.
  curvature,        ///< The slope varies over v ± r.
  kink,             ///< A maximum may be either operand.
  underflow
};

[[noreturn]] void slopes_undecided();

/// The vectors of L hold d.
template <class L, SlopeTerm kDropped = SlopeTerm::none>
struct Slopes {
  static constexpr std::size_t kDirections = 12, kVectors = kDirections / L::width;
  static constexpr double kRounding = 16;
  using Vector = typename L::Register;
  struct Register {
    Vector d[kVectors]{};
    double v{}, r{}, n{}, e{};
  };
  using Mask = bool;
  static constexpr bool counted = false;

  /// At least the exact value of a sum of products of nonnegative doubles, given its computed one:
  /// it allows for 30 roundings, and for underflow here and in the rounded run.
  static double up(double x) { return x * (1 + 0x1p-48) + term<SlopeTerm::underflow>(0x1p-300); }

  static Register from_integer(long k) { return constant(static_cast<double>(k), 0); }
  static Register add(const Register& a, const Register& b) { return sum<true>(a, b); }
  static Register sub(const Register& a, const Register& b) { return sum<false>(a, b); }
  static Register neg(Register a) {
    for (Vector& part : a.d) part = -part;
    a.v = -a.v;
    return a;
  }
  /// xy − x̃ỹ = ỹ(x − x̃) + x(y − ỹ)
  [[gnu::noinline]] static Register mul(const Register& a, const Register& b) {
    const Span product = rounded(a.v * b.v, abs(a.v) * b.r + a.r * (abs(b.v) + b.r));
    return linear(product, {b.v, b.r}, a, {a.v, a.r}, b);
  }
  /// x/y − x̃/ỹ = ((x − x̃) − (x̃/ỹ)(y − ỹ))/y
  [[gnu::noinline]] static Register div(const Register& a, const Register& b) {
    const Span inverse = inverse_of({b.v, b.r});
    const double most = abs(inverse.v) + inverse.r;
    const Span quotient = rounded(a.v / b.v, (a.r + abs(a.v / b.v) * b.r) * most);
    const Span slope =
        rounded(-quotient.v * inverse.v, quotient.r * most + abs(quotient.v) * inverse.r);
    return linear(quotient, inverse, a, slope, b);
  }
  /// √x − √x̃ = (x − x̃)/(√x + √x̃)
  static Register sqrt(const Register& a) {
    const double root = __builtin_sqrt(a.v);
    const Span value = rounded(root, a.r / root);
    return linear(value, inverse_of({2 * value.v, 2 * value.r}), a, {}, {});
  }
  /// |w| − |w̃| = Re ū(w − w̃) for u = (w + w̃)/(|w| + |w̃|), so |u| ≤ 1 even at the kink.
  static Register modulus(const Register& re, const Register& im) {
    const double size = __builtin_sqrt(re.v * re.v + im.v * im.v);
    const Span value =
        rounded(size, re.r + im.r + term<SlopeTerm::value_rounding>(4 * kUnit * size));
    const auto part = [&](double x) {
      return size > 4 * value.r ? rounded(x / size, 4 * value.r / size) : Span{0, 1};
    };
    return linear(value, part(re.v), re, part(im.v), im);
  }

  /// The same for both runs, or it throws Undecided.
  static bool less(const Register& a, const Register& b) {
    if (!apart(a, b) || !(a.v < b.v || a.v >= b.v)) slopes_undecided();
    return a.v < b.v;
  }
  /// The difference of two maxima lies between the differences of their operands.
  static Register max(const Register& a, const Register& b) {
    if (apart(a, b)) return a.v < b.v ? b : a;
    Register c = a;
    c.v = a.v < b.v ? b.v : a.v;
    c.r = up(a.r + b.r);
    c.e = up(a.e + b.e + term<SlopeTerm::kink>(sub(a, b).n));
    return c;
  }
  static Register select(bool mask, const Register& a, const Register& b) { return mask ? a : b; }
  static bool any(bool mask) { return mask; }

  // What the oracles need. Where they are called, x̃ must be the exact run from the centre.

  static void cos_sin(const Register& x, Register& cos, Register& sin) {
    WordPair<double> c;
    WordPair<double> s;
    DoubleWord::cos_sin({x.v, 0}, c, s);
    const Span cosine = rounded(c.hi, x.r);
    const Span sine = rounded(s.hi, x.r);
    cos = linear(cosine, {-sine.v, sine.r}, x, {}, {});
    sin = linear(sine, cosine, x, {}, {});
  }
  using Estimate = Uncounted<L>;
  static Vector estimate(const Register& x) { return L::broadcast(x.v); }
  /// Any one number within 2⁻ᵇⁱᵗˢ of an estimate, relatively.
  static Register near(const Vector& x, long bits) {
    return constant(x[0], abs(__builtin_ldexp(x[0], static_cast<int>(-bits))));
  }
  static Register point(const Vector& x) { return constant(x[0], 0); }
  [[noreturn]] static void give_up() { slopes_undecided(); }
  static long bits() { return 50; }
  /// Any one number in the range of x.
  static Register fixed(const Register& x) { return constant(x.v, x.r); }
  static Register with_range(Register x, const Register& range) {
    x.v = range.v;
    x.r = range.r;
    return x;
  }

  /// The least n for x.
  [[gnu::always_inline]] static double norm(const Register& x) {
    Vector sums = abs(x.d[0]);
#pragma GCC unroll 9
    for (std::size_t k = 1; k < kVectors; ++k) sums += abs(x.d[k]);
    double sum = 0;
    for (std::size_t k = 0; k < L::width; k += 2) sum += sums[k] + sums[k + 1];
    return up(sum);
  }

 private:
  static constexpr double kUnit = 0x1p-53;
  struct Span {
    double v{}, r{};
  };

  template <SlopeTerm kTerm>
  static double term(double x) {
    return kTerm == kDropped ? 0 : x;
  }
  static double abs(double x) { return __builtin_fabs(x); }
  static Vector abs(Vector x) {
    return reinterpret_cast<Vector>(reinterpret_cast<typename L::Mask>(x) & INT64_MAX);
  }
  static Register constant(double v, double r) { return {{}, v, r, 0, 0}; }

  /// For a rounded v whose exact value is within r of both runs. The rounded run's own error, at
  /// most 2⁻¹⁰⁰ of the result, is within the slack.
  static Span rounded(double v, double r) {
    return {v, up(r + term<SlopeTerm::value_rounding>(2 * kUnit * abs(v)))};
  }
  static Span inverse_of(Span x) {
    const double least = abs(x.v) - x.r;
    if (!(least > 0x1p-200 && least < 0x1p200)) slopes_undecided();
    return rounded(1 / x.v, x.r / (least * abs(x.v)));
  }
  static bool apart(const Register& a, const Register& b) {
    const double reach = a.r + b.r;
    return a.e + b.e < 0x1p1000 && (reach == 0 || abs(a.v - b.v) > up(reach));
  }
  /// What the result's own roundings add to e.
  static double fresh(Span value, double n) {
    return term<SlopeTerm::slope_rounding>(3 * kUnit * n) +
           term<SlopeTerm::centre_rounding>(kRounding * (abs(value.v) + value.r));
  }

  template <bool kPlus>
  [[gnu::noinline]] static Register sum(const Register& a, const Register& b) {
    const Span value = rounded(kPlus ? a.v + b.v : a.v - b.v, a.r + b.r);
    Register c;
#pragma GCC unroll 9
    for (std::size_t k = 0; k < kVectors; ++k) c.d[k] = kPlus ? a.d[k] + b.d[k] : a.d[k] - b.d[k];
    c.v = value.v;
    c.r = value.r;
    c.n = norm(c);  // and not a.n + b.n: sums cancel, and every later product would pay for that
    c.e = up(term<SlopeTerm::inherited>(a.e + b.e) + fresh(value, c.n));
    return c;
  }

  /// The result whose exact difference is α(a − ã) + β(b − b̃), for some α and β in these spans.
  [[gnu::always_inline]] static Register linear(Span value, Span alpha, const Register& a,
                                                Span beta, const Register& b) {
    const double n = up(abs(alpha.v) * a.n + abs(beta.v) * b.n);
    const double e =
        term<SlopeTerm::inherited>((abs(alpha.v) + alpha.r) * a.e + (abs(beta.v) + beta.r) * b.e) +
        term<SlopeTerm::curvature>(alpha.r * a.n + beta.r * b.n);
    Register c{{}, value.v, value.r, n, up(e + fresh(value, n))};
#pragma GCC unroll 9
    for (std::size_t k = 0; k < kVectors; ++k) c.d[k] = alpha.v * a.d[k] + beta.v * b.d[k];
    return c;
  }
};

}  // namespace bss::detail
