// The value of a counted number, real or complex, and its operations. They are those of bss/, and
// need the Turn of the operands' machine.
#pragma once

#include <string>
#include <variant>
#include <vector>

#include "bss/complex.hpp"
#include "python/core/machine.hpp"

namespace smale17::python {

using Real = bss::Real<Chosen>;
using Complex = bss::Complex<Chosen>;
using Value = std::variant<Real, Complex>;

/// The operation has no meaning for a complex number.
class NotReal : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

inline bool is_complex(const Value& x) { return x.index() == 1; }
/// `name` says what needs it, if it is not real.
const Real& need_real(const Value& x, const char* name);

// Free of charge. The first three need no Turn.
Value complex_of(const Value& re, const Value& im);
Value real_part(const Value& z);
Value imaginary_part(const Value& z);
/// A few digits, for a repr.
std::string digits(const Value& x);

// Where the operation is not a product or a quotient by a real, that is made complex first.
Value add(const Value& a, const Value& b);
Value subtract(const Value& a, const Value& b);
Value multiply(const Value& a, const Value& b);
Value divide(const Value& a, const Value& b);
/// By squaring. A negative exponent costs one division more.
Value power(const Value& x, long exponent);
Value negative(const Value& x);
Value absolute(const Value& x);
Value conjugate(const Value& x);
/// Of a complex number, the root in the right half-plane.
Value square_root(const Value& x);
Value floor(const Value& x);
void sort(std::vector<Value>& values);

/// One call, and no operation.
Value oracle(Oracle function, const Value& x);
/// exp(2πik/n), for a call each of cos and sin.
Value root_of_unity(long k, long n);

bool less(const Value& a, const Value& b);
/// Two comparisons for each part.
bool equal(const Value& a, const Value& b);

}  // namespace smale17::python
