// Decimal numbers as people write them, exactly.
#pragma once

#include <gmpxx.h>

#include <string_view>

namespace bss::detail {

/// Such as "-1.5e-3", or a quotient of two. Throws std::invalid_argument.
mpq_class parse_decimal(std::string_view text);

/// The shortest decimal that rounds to x, so that 0.1 is a tenth.
mpq_class decimal_of(double x);

double nearest_double(const mpq_class& q);

}  // namespace bss::detail

namespace bss {
using detail::parse_decimal;
}
