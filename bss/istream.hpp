// std::cin >> x, for counted numbers. It is input, and so is free.
#pragma once

#include <istream>

#include "bss/core/decimal.hpp"
#include "bss/machine/machine.hpp"

namespace bss {
namespace detail {

/// Takes the characters that a double would, so that "1.5,2" stops at the comma.
inline std::string decimal_from(std::istream& in) {
  std::string text;
  const auto take = [&](std::string_view any) {
    const bool found = in.good() && in.peek() != std::istream::traits_type::eof() &&
                       any.find(static_cast<char>(in.peek())) != std::string_view::npos;
    if (found) text += static_cast<char>(in.get());
    return found;
  };
  const auto take_digits = [&] {
    while (take("0123456789")) continue;
  };
  take("+-");
  take_digits();
  if (take(".")) take_digits();
  if (take("eE")) {
    take("+-");
    take_digits();
  }
  return text;
}

}  // namespace detail

/// The text means its decimals, and is rounded once. As for a double, a bad one gives 0 and fails.
template <Scalar A>
std::istream& operator>>(std::istream& in, Real<A>& x) {
  const std::istream::sentry ready(in);
  if (!ready) return in;
  mpq_class value;
  try {
    value = detail::parse_decimal(detail::decimal_from(in));
  } catch (const std::invalid_argument&) {
    in.setstate(std::ios::failbit);
  }
  if constexpr (std::same_as<A, OfMachine>) {
    x = Machine::running().real(value.get_mpq_t());
  } else {
    x = load<A>(A::from_rational(value.get_mpq_t()));
  }
  return in;
}

}  // namespace bss
