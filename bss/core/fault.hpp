#pragma once

#include <stdexcept>
#include <string_view>

#include "bss/core/place.hpp"

namespace bss {
namespace detail {

/// A proof's runs are out of the caller's sight, so there a Fault says where it arose.
[[gnu::tls_model("initial-exec")]] inline constinit thread_local bool faults_name_lines = false;

}  // namespace detail

/// The machine has no result, as for a division by zero or the square root of a negative number.
class Fault : public std::domain_error {
 public:
  explicit Fault(const std::string& cause)
      : std::domain_error(detail::faults_name_lines ? detail::placed(detail::current_place, cause)
                                                    : cause) {}
};

class DivisionByZero : public Fault {
 public:
  using Fault::Fault;
};

/// A result is too large for the register's exponent.
class Overflow : public Fault {
 public:
  using Fault::Fault;
};

/// A result is too small for the register's exponent, and has lost bits by it.
class Underflow : public Fault {
 public:
  using Fault::Fault;
};

/// The balls are too wide to tell which way the real machine goes. More bits may tell.
class Undecided : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Ends a run that an instrument has given up. It is no std::exception, so that few handlers catch
/// it.
struct EndOfRun {};

namespace detail {

[[gnu::tls_model("initial-exec")]] inline constinit thread_local bool range_ignored = false;

[[noreturn, gnu::cold]] inline void divided_by_zero() { throw DivisionByZero("division by zero"); }
[[noreturn, gnu::cold]] inline void negative_root() {
  throw Fault("square root of a negative number");
}
[[noreturn, gnu::cold]] inline void no_logarithm() {
  throw Fault("logarithm of a number that is not positive");
}
[[noreturn, gnu::cold]] inline void outside_domain(std::string_view oracle) {
  throw Fault(std::string(oracle) + " has no real value there");
}
[[gnu::cold]] inline void overflowed() {
  if (!range_ignored) throw Overflow("overflow: a result is too large for the register's exponent");
}
[[gnu::cold]] inline void underflowed() {
  if (!range_ignored) {
    throw Underflow("underflow: a result is too small for the register's exponent");
  }
}

}  // namespace detail

/// While it lives, an overflow or an underflow in this thread is no fault, and gives IEEE's value.
struct IgnoreRange : detail::Setting<bool> {
  IgnoreRange() : Setting(detail::range_ignored, true) {}
};

}  // namespace bss
