#pragma once

#include <stdexcept>

namespace smale17 {

/// Bad input or usage. The message names the place and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace smale17
