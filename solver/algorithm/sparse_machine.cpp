#include "solver/algorithm/sparse_machine.hpp"

namespace smale17::detail {

SparseShape::SparseShape(const SparseSystem& target) : shape(target.shape), monomials(shape.n()) {
  std::size_t offset = 0;
  for (std::size_t i = 0; i < shape.n(); ++i) {
    std::vector<Factors>& row = monomials[i];
    for (const Term& term : target.equations[i]) row.push_back(term.factors);
    const auto d = static_cast<std::uint16_t>(shape.degree(i));
    const auto place_of_power = [&](std::size_t k) {
      const Factors power{{static_cast<std::uint16_t>(k), d}};
      const std::size_t m = std::find(row.begin(), row.end(), power) - row.begin();
      if (m == row.size()) row.push_back(power);
      return offset + m;
    };
    constants.push_back(place_of_power(0));
    pure_powers.push_back(place_of_power(i + 1));
    offset += row.size();
  }
  support = Support(monomials);
}

}  // namespace smale17::detail
