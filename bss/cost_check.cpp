#include "bss/cost_check.hpp"

#include <algorithm>
#include <sstream>
#include <stdexcept>

#include "bss/ledger.hpp"

namespace bss {

CostCheck costs_at_most(std::uint64_t limit, const std::function<void()>& block) {
  const std::uint64_t cost = measure(block).total();
  return {cost <= limit, std::to_string(cost) + " operations, limit " + std::to_string(limit)};
}

CostCheck grows_at_most(const std::function<double(double)>& order,
                        const std::vector<std::size_t>& sizes,
                        const std::function<void(std::size_t)>& block, double slack) {
  if (sizes.size() < 2 ||
      std::adjacent_find(sizes.begin(), sizes.end(), std::greater_equal<>()) != sizes.end()) {
    throw std::invalid_argument("grows_at_most needs two or more ascending sizes");
  }
  bool holds = true;
  double first = 0;
  std::ostringstream figures;
  figures << "operations/order, allowed to grow " << slack << " times:";
  for (const std::size_t size : sizes) {
    const auto cost = static_cast<double>(measure([&] { block(size); }).total());
    const double unit = order(static_cast<double>(size));
    if (!(unit > 0)) throw std::invalid_argument("grows_at_most needs a positive order");
    if (size == sizes.front()) first = cost / unit;
    holds = holds && cost / unit <= slack * first;
    figures << ' ' << cost / unit << " at " << size << ';';
  }
  return {holds, figures.str()};
}

}  // namespace bss
