// The value of a counted number, whose kind is known only at run time, and its operations.
// They are those of bss/, and need a Turn. The operands are of one machine.
#pragma once

#include <string>
#include <variant>
#include <vector>

#include "bss/arithmetic/rational.hpp"
#include "bss/complex.hpp"
#include "python/core/machine.hpp"

namespace smale17::python {

using Value = std::variant<bss::Real<bss::Mpfr>, bss::Real<bss::Rational>, bss::Complex<bss::Mpfr>,
                           bss::Complex<bss::Rational>>;

/// The operation has no meaning for a complex number.
class NotReal : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

inline bool is_complex(const Value& x) { return x.index() >= 2; }

// Free of charge.
Value literal(const Machine& machine, long k);
/// q·2^exponent, rounded as the machine does.
Value loaded(const Machine& machine, mpq_srcptr q, long exponent);
Value pi(const Machine& machine);
Value complex_of(const Value& re, const Value& im);
Value real_part(const Value& z);
Value imaginary_part(const Value& z);
/// A few digits, for a repr.
std::string digits(const Value& x);

// Where bss::Complex has no operator for a real operand, that is made complex first.
Value add(const Value& a, const Value& b);
Value subtract(const Value& a, const Value& b);
Value multiply(const Value& a, const Value& b);
Value divide(const Value& a, const Value& b);
/// By squaring. A negative exponent costs one division more.
Value power(const Value& x, long exponent);
Value negative(const Value& x);
Value absolute(const Value& x);
Value conjugate(const Value& x);
Value square_root(const Value& x);
Value floor(const Value& x);
void sort(std::vector<Value>& values);

bool less(const Value& a, const Value& b);
/// Two comparisons for each part.
bool equal(const Value& a, const Value& b);

/// Throws std::overflow_error for an infinity, and for a rational past kLongestRegister.
void check_size(const Value& x);

}  // namespace smale17::python
