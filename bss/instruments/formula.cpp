#include "bss/instruments/formula.hpp"

#include <algorithm>
#include <ostream>
#include <set>
#include <stdexcept>

#include "bss/instruments/formula/spans.hpp"
#include "bss/instruments/formula/terms.hpp"

namespace bss {
namespace {

using detail::CostTerm;

/// Counts beyond those that fix the coefficients. Irregular counts pass fewer by chance: there are
/// 8, 10 and 12 primes up to 20, 30 and 40.
constexpr std::size_t kLeastChecks = 3;
/// On a grid, one value of a size is in many counts. So each size needs values to spare as well.
constexpr std::size_t kSpareValues = 2;
/// Formulas of more terms are found only if these are among the simplest.
constexpr std::size_t kMostSparseTerms = 6;

struct CountTable {
  std::vector<Sizes> sizes;  ///< The smallest first.
  std::vector<mpq_class> counts;
};

Formula no_formula(std::string reason) { return {std::nullopt, {}, {}, std::move(reason)}; }

std::string listed(const std::vector<Sizes>& sizes) {
  std::string text;
  for (std::size_t k = 0; k < sizes.size(); ++k) {
    if (k == 3 && sizes.size() > 6) {
      text += " and " + std::to_string(sizes.size() - k) + " more up to ";
      k = sizes.size() - 1;
    } else if (k > 0) {
      text += ", ";
    }
    std::string one;
    for (const std::size_t n : sizes[k]) one += (one.empty() ? "" : ", ") + std::to_string(n);
    text += sizes[k].size() == 1 ? one : '(' + one + ')';
  }
  return text;
}

/// Gauss–Jordan elimination over the rationals, row by row. The first rows that are independent
/// fix the coefficients, and each other row is a check.
struct ExactFit {
  ExactFit(const std::vector<CostTerm>& terms, const CountTable& table)
      : coefficients(terms.size()) {
    std::map<std::size_t, std::vector<mpq_class>> pivots;
    const auto clear = [](auto& row, const auto& by, std::size_t column) {
      const mpq_class factor = row[column] / by[column];
      for (std::size_t j = 0; j < row.size(); ++j) row[j] -= factor * by[j];
    };
    for (std::size_t k = 0; k < table.sizes.size(); ++k) {
      std::vector<mpq_class> row;
      row.reserve(terms.size() + 1);
      for (const CostTerm& term : terms) row.emplace_back(value_at(term, table.sizes[k]));
      row.emplace_back(table.counts[k]);
      for (const auto& [column, by] : pivots) clear(row, by, column);
      std::size_t column = 0;
      while (column < row.size() && row[column] == 0) ++column;
      if (column == terms.size()) fits = false;
      (column < terms.size() ? fitted_at : checked_at).push_back(table.sizes[k]);
      if (column >= terms.size()) continue;
      for (auto& other : pivots) clear(other.second, row, column);
      pivots[column] = std::move(row);
    }
    for (const auto& [column, row] : pivots) coefficients[column] = row.back() / row[column];
  }

  bool fits = true;
  std::vector<mpq_class> coefficients;
  std::vector<Sizes> fitted_at, checked_at;
};

std::size_t values_of(const CountTable& table, std::size_t k) {
  std::set<std::size_t> values;
  for (const Sizes& sizes : table.sizes) values.insert(sizes[k]);
  return values.size();
}

/// Whether some size that changes is a linear function of the others.
bool sizes_are_tied(const CountTable& table) {
  const std::size_t count = table.sizes[0].size();
  std::vector<CostTerm> linear{CostTerm(count)};
  for (std::size_t k = 0; k < count; ++k) {
    if (values_of(table, k) > 1) linear.emplace_back(count)[k].power = 1;
  }
  return ExactFit(linear, table).fitted_at.size() < linear.size();
}

/// The formula with these terms, if it is exact and has been checked enough.
Formula confirmed(const std::vector<CostTerm>& proposed, const CountTable& table,
                  const std::vector<std::string>& names) {
  const ExactFit fit(proposed, table);
  if (!fit.fits || fit.checked_at.size() < kLeastChecks) return {};
  std::vector<CostTerm> terms;
  std::vector<mpq_class> coefficients;
  for (std::size_t j = 0; j < proposed.size(); ++j) {
    if (fit.coefficients[j] == 0) continue;
    terms.push_back(proposed[j]);
    coefficients.push_back(fit.coefficients[j]);
  }
  std::string fixed;
  for (std::size_t k = 0; k < names.size(); ++k) {
    // Terms in b^n need one check more, and those that follow parity two for each parity.
    const auto has = [&](auto test) {
      return std::any_of(terms.begin(), terms.end(),
                         [&](const auto& term) { return test(term[k].ratio); });
    };
    const auto odd =
        static_cast<std::size_t>(std::count_if(fit.checked_at.begin(), fit.checked_at.end(),
                                               [&](const Sizes& s) { return s[k] % 2 != 0; }));
    if ((has([](int ratio) { return ratio != 1; }) && fit.checked_at.size() <= kLeastChecks) ||
        (has([](int ratio) { return ratio < 0; }) &&
         std::min(odd, fit.checked_at.size() - odd) < 2)) {
      return {};
    }
    std::set<detail::SizeFactor> factors;
    for (const CostTerm& term : terms) factors.insert(term[k]);
    const std::size_t values = values_of(table, k);
    if (values == 1) {
      fixed += ", for " + names[k] + " = " + std::to_string(table.sizes[0][k]) + " only";
    } else if (values < factors.size() + kSpareValues) {
      return no_formula(names[k] + " has too few values to check one");
    }
  }
  return {formula_text(terms, coefficients, names), fit.fitted_at, fit.checked_at,
          "fitted at " + listed(fit.fitted_at) + " and checked at " + listed(fit.checked_at) +
              fixed + "; not proved"};
}

/// With no note if simply nothing fits.
Formula search_among(const std::vector<CostTerm>& candidates, const CountTable& table,
                     const std::vector<std::string>& names) {
  mpz_class scale = 1;
  for (const mpq_class& count : table.counts) scale = lcm(scale, count.get_den());
  const auto residue = [](const mpz_class& x) {
    return mpz_fdiv_ui(x.get_mpz_t(), detail::kSpanPrime);
  };
  std::vector<detail::Residues> columns(candidates.size());
  detail::Residues target;
  for (std::size_t k = 0; k < table.sizes.size(); ++k) {
    target.push_back(residue(mpq_class(table.counts[k] * scale).get_num()));
    for (std::size_t j = 0; j < candidates.size(); ++j) {
      columns[j].push_back(residue(value_at(candidates[j], table.sizes[k])));
    }
  }
  const auto with = [&](const detail::ColumnChoice& choice) {
    std::vector<CostTerm> terms;
    for (const std::size_t j : choice) terms.push_back(candidates[j]);
    return confirmed(terms, table, names);
  };
  const auto leading = detail::leading_span(columns, target);
  if (!leading) return {};
  const std::size_t most = std::min(table.sizes.size() - kLeastChecks, leading->size());
  for (std::size_t count = 1; count <= std::min(most, kMostSparseTerms); ++count) {
    const auto choices = detail::sparse_spans(columns, target, count);
    if (choices.size() > 1) return no_formula("several fit, and these sizes cannot tell which");
    if (!choices.empty()) return with(choices[0]);
  }
  return leading->size() <= most ? with(*leading) : Formula();
}

Formula search_formula(const CountTable& table, const std::vector<std::string>& names,
                       Terms terms) {
  const std::vector<CostTerm> usual = detail::candidate_terms(table.sizes, Terms::polynomial);
  Formula formula = search_among(usual, table, names);
  if (!formula.note.empty() || terms == Terms::polynomial) return formula;
  return search_among(detail::candidate_terms(table.sizes, terms), table, names);
}

}  // namespace

std::ostream& operator<<(std::ostream& out, const Formula& formula) {
  return formula ? out << *formula.text << " (" << formula.note << ')'
                 : out << "no formula: " << formula.note;
}

Formula find_formula(const std::map<Sizes, std::uint64_t>& counts,
                     const std::vector<std::string>& names, Terms terms) {
  std::map<Sizes, mpq_class> exact;
  for (const auto& [sizes, count] : counts) exact[sizes] = mpq_class(std::to_string(count));
  return detail::formula_of(exact, names, terms);
}

Formula detail::formula_of(const std::map<Sizes, mpq_class>& counts,
                           const std::vector<std::string>& names, Terms terms, bool advise) {
  CountTable table;
  for (const auto& entry : counts) {
    if (names.empty() || entry.first.size() != names.size()) {
      throw std::invalid_argument("a formula needs one name for each of its sizes");
    }
    table.sizes.push_back(entry.first);
  }
  if (counts.size() <= kLeastChecks) return no_formula("one needs at least four sizes");
  const auto largest = [](const Sizes& s) { return *std::max_element(s.begin(), s.end()); };
  std::stable_sort(table.sizes.begin(), table.sizes.end(),
                   [&](const Sizes& a, const Sizes& b) { return largest(a) < largest(b); });
  for (const Sizes& s : table.sizes) table.counts.push_back(counts.at(s));
  if (std::all_of(counts.begin(), counts.end(), [](const auto& c) { return c.second == 0; })) {
    return no_formula("nothing was counted");
  }
  if (sizes_are_tied(table)) return no_formula("the sizes move together, so vary each by itself");

  Formula formula = search_formula(table, names, terms);
  if (!formula.note.empty() || !advise) return formula;
  for (int dropped = 0; dropped < 2 && table.sizes.size() > kLeastChecks + 1; ++dropped) {
    table.sizes.erase(table.sizes.begin());
    table.counts.erase(table.counts.begin());
    if (names.size() == 1 && search_formula(table, names, terms)) {
      return no_formula("none fits every size. Try the sizes from " + listed({table.sizes[0]}) +
                        " on");
    }
  }
  return no_formula("none fits with three sizes to spare as checks");
}

}  // namespace bss
