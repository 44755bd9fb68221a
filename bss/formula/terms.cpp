#include "bss/formula/terms.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace bss::detail {
namespace {

constexpr int kHighestPower = 8;
constexpr std::size_t kMostCandidates = 400;

/// How unusual it is, in degrees of a polynomial.
int rarity(const CostTerm& term) {
  int sum = 0;
  for (const SizeFactor& f : term) {
    const int of_base = f.base == 1 ? 0 : f.base == 3 || f.base == 7 ? 3 : 6;
    sum += f.power + f.logs * f.logs + of_base;
  }
  return sum;
}

std::pair<double, int> growth(const CostTerm& term) {
  std::pair<double, int> sum;
  for (const SizeFactor& f : term) {
    sum.first += f.power + std::log2(std::abs(f.base));
    sum.second += f.logs;
  }
  return sum;
}

std::vector<SizeFactor> factors_of(const std::vector<Sizes>& sizes, std::size_t k) {
  const auto all = [&](auto test) { return std::all_of(sizes.begin(), sizes.end(), test); };
  if (all([&](const Sizes& s) { return s[k] == sizes[0][k]; })) return {{}};
  const bool doubling = all([&](const Sizes& s) { return std::has_single_bit(s[k]); });
  std::vector<SizeFactor> factors;
  for (int power = 0; power <= kHighestPower; ++power) {
    const int most_logs = doubling && power <= 4 ? 3 : 0;
    for (int logs = 0; logs <= most_logs; ++logs) factors.push_back({power, logs, 1});
  }
  if (!doubling) return factors;
  // A recursion into b halves gives b^log₂ n, and one into halves and quarters (−1)^log₂ n.
  for (const int base : {-1, 3, 5, 6, 7, 9, 10, 11, 12, 13, 14, 15}) {
    for (const int logs : {0, 1}) factors.push_back({0, logs, base});
  }
  return factors;
}

std::string product_text(const CostTerm& term, const std::vector<std::string>& names) {
  std::string text;
  const auto times = [&](const std::string& factor, int power) {
    if (power > 0) text += '*' + factor + (power > 1 ? "**" + std::to_string(power) : "");
  };
  for (std::size_t k = 0; k < term.size(); ++k) times(names[k], term[k].power);
  for (std::size_t k = 0; k < term.size(); ++k) {
    const std::string log = "log2(" + names[k] + ')';
    const int base = term[k].base;
    times((base < 0 ? "(-1)" : std::to_string(base)) + "**" + log, base == 1 ? 0 : 1);
    times(log, term[k].logs);
  }
  return text;
}

}  // namespace

std::vector<CostTerm> candidate_terms(const std::vector<Sizes>& sizes) {
  std::vector<CostTerm> terms{{}};
  for (std::size_t k = 0; k < sizes[0].size(); ++k) {
    std::vector<CostTerm> longer;
    for (const SizeFactor& factor : factors_of(sizes, k)) {
      for (const CostTerm& term : terms) longer.emplace_back(term).push_back(factor);
    }
    std::stable_sort(longer.begin(), longer.end(),
                     [](const CostTerm& a, const CostTerm& b) { return rarity(a) < rarity(b); });
    longer.resize(std::min(longer.size(), kMostCandidates));
    terms = std::move(longer);
  }
  return terms;
}

mpz_class value_at(const CostTerm& term, const Sizes& sizes) {
  mpz_class value = 1;
  for (std::size_t k = 0; k < term.size(); ++k) {
    const long log = static_cast<long>(std::bit_width(sizes[k])) - 1;
    for (int j = 0; j < term[k].power; ++j) value *= static_cast<unsigned long>(sizes[k]);
    for (int j = 0; j < term[k].logs; ++j) value *= log;
    for (long j = 0; j < log; ++j) value *= term[k].base;
  }
  return value;
}

std::string formula_text(const std::vector<CostTerm>& terms,
                         const std::vector<mpq_class>& coefficients,
                         const std::vector<std::string>& names) {
  std::vector<std::size_t> order(terms.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return growth(terms[a]) != growth(terms[b]) ? growth(terms[a]) > growth(terms[b])
                                                : terms[a] > terms[b];
  });
  std::string text;
  for (const std::size_t k : order) {
    const mpq_class& c = coefficients[k];
    const std::string product = product_text(terms[k], names);
    const mpz_class above = abs(c.get_num());
    text += text.empty() ? (c < 0 ? "-" : "") : (c < 0 ? " - " : " + ");
    text += above == 1 && !product.empty() ? product.substr(1) : above.get_str() + product;
    if (c.get_den() != 1) text += '/' + c.get_den().get_str();
  }
  return text.empty() ? "0" : text;
}

}  // namespace bss::detail
