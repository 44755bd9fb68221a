// What the registers of a Python machine hold. It is chosen at run time, so the machine's numbers
// are bss::Real over one arithmetic, Chosen, which forwards to the Format of the running machine.
#pragma once

#include <array>
#include <memory>
#include <string>

#include "bss/arithmetic/mpfr.hpp"

namespace smale17::python {

/// No register is longer. GMP would end the process where it runs out of memory.
inline constexpr long kLongestRegister = 1L << 24;

/// Zero by default, in every format. A float is held in place, and anything else in the box.
struct Register {
  bss::Float value;
  std::shared_ptr<const void> box;

  template <class T>
  static Register boxed(T content) {
    return {{}, std::make_shared<const T>(std::move(content))};
  }
  template <class T>
  const T& content() const {
    static const T& zero = *new T();  // never freed: its library may be gone by then
    return box ? *static_cast<const T*>(box.get()) : zero;
  }
};

/// The real and the imaginary part.
using Parts = std::array<Register, 2>;

enum class Oracle { exp, log, cos, sin };

/// An mpq_t that frees itself.
class Quotient {
 public:
  Quotient() { mpq_init(&value_); }
  ~Quotient() { mpq_clear(&value_); }
  Quotient(const Quotient&) = delete;
  Quotient& operator=(const Quotient&) = delete;
  mpq_ptr get() { return &value_; }

 private:
  __mpq_struct value_;
};

class Format {
 public:
  using In = const Register&;
  virtual ~Format() = default;

  /// "200 bits", "float16" or "exact".
  virtual std::string name() const = 0;
  /// Whether nothing is rounded.
  virtual bool exact() const { return false; }
  /// Called before a machine computes, since machines may take turns in one thread.
  virtual void begin_turn() {}

  virtual Register from_integer(long k) = 0;
  /// q·2^exponent.
  virtual Register from_rational(mpq_srcptr q, long exponent) = 0;
  virtual Register from_double(double x);
  virtual Register pi() = 0;

  virtual Register add(In a, In b) = 0;
  virtual Register sub(In a, In b) = 0;
  virtual Register neg(In a) = 0;
  virtual Register mul(In a, In b) = 0;
  virtual Register div(In a, In b) = 0;
  virtual Register sqrt(In a) = 0;
  virtual Register sqrt_nonnegative(In a) { return sqrt(a); }
  virtual bool less(In a, In b) = 0;
  virtual Register max(In a, In b) { return less(a, b) ? b : a; }

  virtual Register oracle(Oracle function, In x) = 0;
  /// The argument of x + iy, in (−π, π].
  virtual Register argument(In x, In y) = 0;
  // By default these two are made of the above, which suits a format that loses nothing.
  virtual Parts complex_oracle(Oracle function, In x, In y);
  /// exp(2πik/n), for 0 ≤ k < n.
  virtual Parts root_of_unity(long k, long n);

  /// Sets q and returns e, so that x is exactly q·2^e.
  virtual long read_out(In x, mpq_ptr q) = 0;
  /// A few digits, for a repr.
  virtual std::string digits(In x) = 0;
  /// The bits that x takes up.
  virtual long length(In x) = 0;
  /// About the bits of its integer part.
  virtual long magnitude(In x) = 0;
  /// Throws if it is plain at once that x^times does not fit.
  virtual void check_power(In /*x*/, unsigned long /*times*/) {}
};

std::unique_ptr<Format> rational_format();

/// 17 digits.
std::string digits_of(const bss::Float& x);

}  // namespace smale17::python
