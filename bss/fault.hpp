#pragma once

#include <stdexcept>

namespace bss {

/// The machine has no result: a division by zero, or the square root of a negative number.
class Fault : public std::domain_error {
 public:
  using std::domain_error::domain_error;
};

/// The balls are too wide to tell which way the real machine goes. More bits may tell.
class Undecided : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

namespace detail {

[[noreturn, gnu::cold]] inline void divided_by_zero() { throw Fault("division by zero"); }
[[noreturn, gnu::cold]] inline void negative_root() {
  throw Fault("square root of a negative number");
}

}  // namespace detail
}  // namespace bss
