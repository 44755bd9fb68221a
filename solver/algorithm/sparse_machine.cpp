#include "solver/algorithm/sparse_machine.hpp"

namespace smale17::detail {
namespace {

Factors pure_power(std::size_t k, int d) {
  return {{static_cast<std::uint16_t>(k), static_cast<std::uint16_t>(d)}};
}

std::vector<std::vector<Factors>> with_those_of_a_start(const SparseSystem& target) {
  std::vector<std::vector<Factors>> monomials(target.shape.n());
  for (std::size_t i = 0; i < monomials.size(); ++i) {
    std::vector<Factors>& row = monomials[i];
    for (const Term& term : target.equations[i]) row.push_back(term.factors);
    for (const std::size_t k : {std::size_t{0}, i + 1}) {
      const Factors power = pure_power(k, target.shape.degree(i));
      if (std::find(row.begin(), row.end(), power) == row.end()) row.push_back(power);
    }
  }
  return monomials;
}

}  // namespace

SparseShape::SparseShape(const SparseSystem& target)
    : shape(target.shape), monomials(with_those_of_a_start(target)), support(monomials) {
  for (std::size_t i = 0; i < shape.n(); ++i) {
    const auto place = [&](std::size_t k) {
      const std::vector<Factors>& row = monomials[i];
      const auto found = std::find(row.begin(), row.end(), pure_power(k, shape.degree(i)));
      return support.offset(i) + static_cast<std::size_t>(found - row.begin());
    };
    constants.push_back(place(0));
    pure_powers.push_back(place(i + 1));
  }
}

}  // namespace smale17::detail
