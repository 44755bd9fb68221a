// Cost assertions for any test framework. With doctest:
//
//   CHECK(bss::costs_at_most(1000, [&] { bss::sort(values); }));
//   CHECK(bss::grows_at_most([](double n) { return n * std::log(n); }, {100, 1000}, sort_n));
#pragma once

#include <functional>
#include <ostream>

#include "bss/core/ledger.hpp"

namespace bss {

/// True or false, with the figures to print when it is false.
struct CostCheck {
  bool holds;
  std::string figures;

  explicit operator bool() const { return holds; }
  friend std::ostream& operator<<(std::ostream& out, const CostCheck& check) {
    return out << check.figures;
  }
};

/// Whether `block` takes at most `limit` operations. Here a call of an oracle is one. It fails if
/// nothing was counted, unless the limit is 0.
CostCheck costs_at_most(std::uint64_t limit, const std::function<void()>& block);
/// The same for a cost that has been measured.
CostCheck costs_at_most(std::uint64_t limit, const Ledger& cost);

/// Whether the cost of `block(size)`, over `order(size)`, stays within `slack` times its value at
/// the first size. Give two or more ascending sizes, far apart: over a tenfold range the default
/// slack catches an excess exponent of 0.18. It fails if nothing was counted at the last size.
CostCheck grows_at_most(const std::function<double(double)>& order,
                        const std::vector<std::size_t>& sizes,
                        const std::function<void(std::size_t)>& block, double slack = 1.5);
/// The same for costs that have been measured, by size.
CostCheck grows_at_most(const std::function<double(double)>& order,
                        const std::map<std::size_t, Ledger>& costs, double slack);

}  // namespace bss
