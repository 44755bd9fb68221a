// An expression such as "2*n**3/3 + n*log2(n)". It is parsed, and never run as code. Nothing in it
// is rounded: it is rational, or else a number of the machine with infinite precision.
#pragma once

#include <gmpxx.h>

#include <set>
#include <vector>

#include "bss/arithmetic/ball.hpp"

namespace bss::detail {

struct Expression;

class Bound {
 public:
  /// Throws std::invalid_argument, whose message begins with `role`.
  Bound(const std::string& text, std::vector<std::string> names, std::string role = "the bound");

  /// Its value where the names have given ones.
  struct Value {
    /// −1, 0 or 1, as x is below it, equal or above. Nothing if that could not be decided.
    std::optional<int> side_of(const mpq_class& x) const;

    double near = 0;  ///< NaN if a floor in it could not be decided.
    std::optional<mpq_class> rational;
    Enclosure ball;
    std::shared_ptr<const Expression> root;
    std::vector<mpq_class> values;
  };
  /// Throws std::invalid_argument if it has none.
  Value at(const std::vector<mpq_class>& values) const;

  /// Whether the name of that index occurs.
  bool uses(std::size_t name) const { return used_.contains(name); }
  const std::string& text() const { return text_; }

 private:
  [[noreturn]] void refuse(const std::string& cause) const;

  std::string text_, role_;
  std::vector<std::string> names_;
  std::set<std::size_t> used_;
  std::shared_ptr<const Expression> root_;
};

}  // namespace bss::detail
