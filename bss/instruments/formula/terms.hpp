// The terms that a formula may have, and how one is written.
#pragma once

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

bool is_power_of(std::size_t radix, std::size_t n);

/// The simplest first. A size that never changes is left out of them all.
std::vector<CostTerm> candidate_terms(const std::vector<Sizes>& sizes, Terms allowed);

mpz_class value_at(const CostTerm& term, const Sizes& sizes);

/// The sum, with the term of fastest growth first.
std::string formula_text(const std::vector<CostTerm>& terms,
                         const std::vector<mpq_class>& coefficients,
                         const std::vector<std::string>& names);

}  // namespace bss::detail
