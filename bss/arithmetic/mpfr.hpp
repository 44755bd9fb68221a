// MPFR at exactly P bits, chosen at run time for each thread.
#pragma once

#include <mpfr.h>

#include <cstddef>
#include <iosfwd>
#include <memory>

#include "bss/arithmetic/format.hpp"
#include "bss/core/fault.hpp"
#include "bss/core/instruction.hpp"

namespace bss {

/// An mpfr_t with value semantics. Up to 384 bits it holds its limbs itself and never allocates.
class Float {
 public:
  static constexpr mpfr_prec_t kInlineBits = 384;

  Float() : Float(MPFR_PREC_MIN) {}
  /// Zero, with room for `bits` bits.
  explicit Float(mpfr_prec_t bits) {
    set_zero(bits, bits <= kInlineBits ? limbs_.data() : allocate(bits));
  }
  /// What write(x) sets x to, for at most kInlineBits. Every operation begins so, and MPFR needs
  /// no sign and no exponent in a result.
  template <class Write>
  [[gnu::always_inline]] Float(mpfr_prec_t bits, const Write& write) {
    value_._mpfr_prec = bits;
    mpfr_custom_move(&value_, limbs_.data());
    write(&value_);
  }
  Float(const Float& other) { copy(other); }
  Float(Float&& other) noexcept { take(other); }
  Float& operator=(const Float& other) {
    if (this != &other) {
      release();
      copy(other);
    }
    return *this;
  }
  Float& operator=(Float&& other) noexcept {
    if (this != &other) {
      release();
      take(other);
    }
    return *this;
  }
  ~Float() { release(); }

  /// Any MPFR function may write here, unless it changes the precision or swaps.
  mpfr_ptr get() { return &value_; }
  mpfr_srcptr get() const { return &value_; }

 private:
  static constexpr std::size_t kInlineLimbs = kInlineBits / GMP_NUMB_BITS;

  static mp_limb_t* allocate(mpfr_prec_t bits);
  void copy_long(const Float& other);
  void set_zero(mpfr_prec_t bits, mp_limb_t* limbs) {
    mpfr_custom_init_set(&value_, MPFR_ZERO_KIND, 0, bits, limbs);
  }
  mpfr_prec_t bits() const { return mpfr_get_prec(&value_); }
  mp_limb_t* significand() const {
    return static_cast<mp_limb_t*>(mpfr_custom_get_significand(&value_));
  }
  bool is_long() const { return bits() > kInlineBits; }
  void release() {
    if (is_long()) delete[] significand();
  }
  /// This names MPFR's fields, since its custom interface would branch on kind and sign.
  void copy_short(const Float& other) {
    struct Layout {
      mpfr_prec_t precision;
      mpfr_sign_t sign;
      mpfr_exp_t exponent;
      mp_limb_t* limbs;
    };
    static_assert(sizeof(__mpfr_struct) == sizeof(Layout) &&
                      offsetof(__mpfr_struct, _mpfr_prec) == offsetof(Layout, precision) &&
                      offsetof(__mpfr_struct, _mpfr_sign) == offsetof(Layout, sign) &&
                      offsetof(__mpfr_struct, _mpfr_exp) == offsetof(Layout, exponent) &&
                      offsetof(__mpfr_struct, _mpfr_d) == offsetof(Layout, limbs),
                  "this MPFR lays out mpfr_t in a way that Float does not know");
    // Limb by limb and field by field: a wide load of what MPFR has just stored would stall.
    value_._mpfr_prec = other.value_._mpfr_prec;
    value_._mpfr_sign = other.value_._mpfr_sign;
    value_._mpfr_exp = other.value_._mpfr_exp;
    mpfr_custom_move(&value_, limbs_.data());
    if (!mpfr_regular_p(other.get())) return;
    for (std::size_t k = 0; k < kInlineLimbs; ++k) {
      limbs_[k] = other.limbs_[k];
      if (static_cast<mpfr_prec_t>((k + 1) * GMP_NUMB_BITS) >= bits()) break;
    }
  }
  void copy(const Float& other) { other.is_long() ? copy_long(other) : copy_short(other); }
  void take(Float& other) {
    if (!other.is_long()) return copy_short(other);
    value_ = other.value_;
    other.set_zero(MPFR_PREC_MIN, other.limbs_.data());
  }

  __mpfr_struct value_;
  std::array<mp_limb_t, kInlineLimbs> limbs_;
};

/// In the stream's precision and notation.
std::ostream& operator<<(std::ostream& out, const Float& x);

namespace detail {

/// The generator of stochastic rounding.
struct Coins;
std::shared_ptr<Coins> new_coins(std::uint64_t seed);

struct MpfrFormat : FloatFormat {
  constexpr MpfrFormat() = default;
  MpfrFormat(FloatFormat format, Rounding rounding, Coins* coins = nullptr);

  Coins* coins = nullptr;  ///< Null for the thread's.
  mpfr_rnd_t mode = MPFR_RNDN;
  Rounding rounding = Rounding::nearest;
  /// Whether MPFR cannot round to it by itself.
  bool two_steps = false;
  /// Whether it can, in a Float that does not allocate.
  bool quick = true;
};
[[noreturn, gnu::cold]] void too_large_for(FloatFormat format);
Float largest_of(FloatFormat format);
[[gnu::tls_model("initial-exec")]] inline constinit thread_local MpfrFormat mpfr_format;

}  // namespace detail

/// An overflow or an underflow of MPFR's exponent, about 2^±2³⁰, is a fault.
struct Mpfr : detail::ScalarBase<Float> {
  static constexpr bool has_strays = true;

  /// While it lives, every result in this thread is rounded to `bits` bits. The default is 127.
  struct Precision : detail::Setting<detail::MpfrFormat> {
    explicit Precision(FloatFormat format, Rounding rounding = Rounding::nearest)
        : Precision(detail::MpfrFormat(format, rounding)) {}
    explicit Precision(const detail::MpfrFormat& format) : Setting(detail::mpfr_format, format) {}
  };

  static long bits() { return detail::mpfr_format.bits; }
  static Rounding rounding() { return detail::mpfr_format.rounding; }
  static Range range();
  /// Changes the format until the innermost Precision ends.
  static void set_format(long bits, Rounding rounding);
  /// Seeds this thread's stochastic rounding.
  static void seed(std::uint64_t seed);

  static Float from_integer(long k);
  static Float from_rational(mpq_srcptr q);
  static Float from_double(double x);
  static Float load(const Given& given);
  /// x in this thread's format.
  static Float round(const Float& x);
  static Float pi();
  static double to_double(const Float& x) { return mpfr_get_d(x.get(), MPFR_RNDN); }

  static Float add(const Float& a, const Float& b);
  static Float sub(const Float& a, const Float& b);
  static Float neg(const Float& a);
  static Float mul(const Float& a, const Float& b);
  static Float div(const Float& a, const Float& b);
  static Float sqrt(const Float& a);
  /// a·b + c.
  static Float fused(const Float& a, const Float& b, const Float& c);
  static bool less(const Float& a, const Float& b) { return mpfr_less_p(a.get(), b.get()) != 0; }
  static Float max(const Float& a, const Float& b) { return less(a, b) ? b : a; }

  static void cos_sin(const Float& x, Float& cos, Float& sin);
  static Float atan2(const Float& y, const Float& x);
  static Float floor(const Float& x);
  /// Correctly rounded.
  static Float oracle(Instruction oracle, const Float& a, const Float& b);
  /// An integer modulo a large prime.
  static std::uint64_t digest(const Float& integer);
};

}  // namespace bss
