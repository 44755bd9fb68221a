// The terms that a formula may have, and how one is written.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include "bss/instruments/formula.hpp"

namespace bss::detail {

/// n^power · log(n)^logs · base^log(n) · ratio^n, for one size n. The logarithms are to `radix`.
struct SizeFactor {
  int power = 0, logs = 0, base = 1, ratio = 1, radix = 2;
  friend bool operator<(const SizeFactor& a, const SizeFactor& b) {
    return std::tie(a.power, a.logs, a.base, a.ratio) < std::tie(b.power, b.logs, b.base, b.ratio);
  }
};

/// A factor for each size.
using CostTerm = std::vector<SizeFactor>;

inline bool is_power_of(std::size_t radix, std::size_t n) {
  while (n > 1 && n % radix == 0) n /= radix;
  return n == 1;
}

inline constexpr int kHighestPower = 8;
inline constexpr std::size_t kMostCandidates = 400;

/// How unusual it is, in degrees of a polynomial.
inline int rarity(const CostTerm& term) {
  int sum = 0;
  for (const SizeFactor& f : term) {
    const bool usual = f.radix == 2 ? f.base == 3 || f.base == 7 : f.base == 5 || f.base == 23;
    const int of_base = f.base == 1 ? 0 : usual ? 3 : 6;
    const int of_ratio = f.ratio == 1 ? 0 : f.ratio <= 2 ? 1 : 4;
    sum += f.power + f.logs * f.logs + of_base + of_ratio;
  }
  return sum;
}

inline std::pair<double, int> growth(const CostTerm& term) {
  std::pair<double, int> sum;
  for (const SizeFactor& f : term) {
    sum.first += f.power + std::log(std::abs(f.base)) / std::log(f.radix);
    sum.first += 100 * std::log(std::abs(f.ratio));  // past every power
    sum.second += f.logs;
  }
  return sum;
}

inline std::vector<SizeFactor> factors_of(const std::vector<Sizes>& sizes, std::size_t k,
                                          Terms terms) {
  const auto all = [&](auto test) { return std::all_of(sizes.begin(), sizes.end(), test); };
  if (all([&](const Sizes& s) { return s[k] == sizes[0][k]; })) return {{}};
  const auto are_powers_of = [&](int radix) {
    return all([&](const Sizes& s) { return is_power_of(radix, s[k]); });
  };
  const int radix = are_powers_of(2) ? 2 : terms == Terms::all && are_powers_of(3) ? 3 : 0;
  std::vector<SizeFactor> factors;
  for (int power = 0; power <= kHighestPower; ++power) {
    const int most_logs = radix != 0 && power <= 4 ? 3 : 0;
    for (int logs = 0; logs <= most_logs; ++logs)
      factors.push_back({power, logs, 1, 1, std::max(radix, 2)});
  }
  // A recursion into b parts gives b^log n, and one into halves and quarters (−1)^log₂ n.
  for (int base = -1; radix != 0 && base <= (radix == 2 ? 15 : 26); ++base) {
    if (base == 0 || (base > 0 && is_power_of(radix, base))) continue;
    for (const int logs : {0, 1}) factors.push_back({0, logs, base, 1, radix});
  }
  if (terms == Terms::polynomial) return factors;
  const bool both_parities = !all([&](const Sizes& s) { return s[k] % 2 == sizes[0][k] % 2; });
  const bool small = all([&](const Sizes& s) { return s[k] <= 64; });  // a count has 64 bits
  for (int power = 0; power <= 3; ++power) {
    if (both_parities && radix == 0) factors.push_back({power, 0, 1, -1});
    for (int ratio = 2; small && ratio <= (power <= 1 ? 4 : 2); ++ratio)
      factors.push_back({power, 0, 1, ratio});
  }
  return factors;
}

inline std::string product_text(const CostTerm& term, const std::vector<std::string>& names) {
  std::string text;
  const auto times = [&](const std::string& factor, int power) {
    if (power > 0) text += '*' + factor + (power > 1 ? "**" + std::to_string(power) : "");
  };
  for (std::size_t k = 0; k < term.size(); ++k) times(names[k], term[k].power);
  for (std::size_t k = 0; k < term.size(); ++k) {
    const auto raised = [&](int base, const std::string& exponent) {
      times((base < 0 ? "(-1)" : std::to_string(base)) + "**" + exponent, base == 1 ? 0 : 1);
    };
    const std::string log =
        term[k].radix == 2 ? "log2(" + names[k] + ')' : "log(" + names[k] + ", 3)";
    raised(term[k].ratio, names[k]);
    raised(term[k].base, log);
    times(log, term[k].logs);
  }
  return text;
}

/// The simplest first. A size that never changes is left out of them all.
inline std::vector<CostTerm> candidate_terms(const std::vector<Sizes>& sizes, Terms allowed) {
  std::vector<CostTerm> terms{{}};
  for (std::size_t k = 0; k < sizes[0].size(); ++k) {
    std::vector<CostTerm> longer;
    for (const SizeFactor& factor : factors_of(sizes, k, allowed)) {
      for (const CostTerm& term : terms) longer.emplace_back(term).push_back(factor);
    }
    std::stable_sort(longer.begin(), longer.end(),
                     [](const CostTerm& a, const CostTerm& b) { return rarity(a) < rarity(b); });
    longer.resize(std::min(longer.size(), kMostCandidates));
    terms = std::move(longer);
  }
  return terms;
}

inline mpz_class value_at(const CostTerm& term, const Sizes& sizes) {
  mpz_class value = 1;
  for (std::size_t k = 0; k < term.size(); ++k) {
    long log = 0;
    for (std::size_t rest = sizes[k]; (rest /= term[k].radix) > 0;) ++log;
    if (term[k].ratio == -1 && sizes[k] % 2 != 0) value = -value;
    for (std::size_t j = 0; term[k].ratio > 1 && j < sizes[k]; ++j) value *= term[k].ratio;
    for (int j = 0; j < term[k].power; ++j) value *= static_cast<unsigned long>(sizes[k]);
    for (int j = 0; j < term[k].logs; ++j) value *= log;
    for (long j = 0; j < log; ++j) value *= term[k].base;
  }
  return value;
}

/// The sum, with the term of fastest growth first.
inline std::string formula_text(const std::vector<CostTerm>& terms,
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
