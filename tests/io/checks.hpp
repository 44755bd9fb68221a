// What the tests of readers and writers share.
#pragma once

#include <doctest/doctest.h>

#include <initializer_list>
#include <string>
#include <utility>
#include <vector>

#include "solver/io/read.hpp"
#include "solver/io/write.hpp"

namespace test {

using Names = std::vector<std::string>;
using Pairs = std::initializer_list<std::pair<std::string, std::string>>;

inline smale17::ExactComplex real(long top, long bottom = 1) {
  return {smale17::Rational(top) / bottom, 0};
}

inline bool same_polynomials(const smale17::System& a, const smale17::System& b) {
  return a.shape == b.shape && a.coefficients == b.coefficients && a.projective() == b.projective();
}

/// Checks that both texts of each pair give the same system.
inline void check_same(Pairs pairs) {
  for (const auto& pair : pairs) {
    CAPTURE(pair.first);
    const auto a = smale17::parse_system(pair.first), b = smale17::parse_system(pair.second);
    CHECK(same_polynomials(a, b));
    CHECK(a.variables == b.variables);
  }
}

/// The message of the InputError that `action` throws.
template <class Action>
std::string refusal(Action action) {
  try {
    action();
  } catch (const smale17::InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

inline void check_contains(const std::string& message, const std::string& part) {
  CHECK_MESSAGE(message.find(part) != std::string::npos, message, " lacks ", part);
}

/// Checks that the first text of each pair is refused with a message that holds the second.
inline void check_refused(Pairs pairs) {
  for (const auto& pair : pairs) {
    INFO(pair.first.substr(0, 80));
    check_contains(refusal([&] { smale17::parse_system(pair.first, "in"); }), pair.second);
  }
}

inline std::string repeat(const std::string& text, std::size_t times) {
  std::string result;
  while (times-- > 0) result += text;
  return result;
}

}  // namespace test
