#include "bss/instruments/formula/spans.hpp"

#include <algorithm>

namespace bss::detail {
namespace {

/// Choices times rows.
constexpr double kSearchWork = 2e7;

std::size_t first_nonzero(const Residues& v) {
  return std::find_if(v.begin(), v.end(), [](std::uint64_t x) { return x != 0; }) - v.begin();
}

bool is_null(const Residues& v) { return first_nonzero(v) == v.size(); }

/// A multiple of v minus one of u, which is zero in the row `pivot`.
void eliminate(Residues& result, const Residues& v, const Residues& u, std::size_t pivot) {
  const std::uint64_t scale = u[pivot];
  const std::uint64_t minus = kSpanPrime - v[pivot];
  result.resize(v.size());
  for (std::size_t k = 0; k < v.size(); ++k) {
    result[k] = (scale * v[k] % kSpanPrime + minus * u[k]) % kSpanPrime;
  }
}

class SpanSearch {
 public:
  /// The last of `columns` is the target.
  SpanSearch(const std::vector<Residues>& columns, std::size_t count) : levels_(count, columns) {
    extend(0);
  }
  std::vector<ColumnChoice> found;

 private:
  /// Level k holds the columns with the first k chosen ones eliminated.
  void extend(std::size_t first) {
    const std::vector<Residues>& columns = levels_[chosen_.size()];
    const Residues& target = columns.back();
    if (is_null(target)) return;
    for (std::size_t j = first; j + 1 < columns.size() && found.size() < 2; ++j) {
      const std::size_t pivot = first_nonzero(columns[j]);
      if (pivot == target.size()) continue;
      chosen_.push_back(j);
      if (chosen_.size() == levels_.size()) {
        eliminate(rest_, target, columns[j], pivot);
        if (is_null(rest_)) found.push_back(chosen_);
      } else {
        for (std::size_t k = j + 1; k < columns.size(); ++k) {
          eliminate(levels_[chosen_.size()][k], columns[k], columns[j], pivot);
        }
        extend(j + 1);
      }
      chosen_.pop_back();
    }
  }

  std::vector<std::vector<Residues>> levels_;
  ColumnChoice chosen_;
  Residues rest_;
};

}  // namespace

std::vector<ColumnChoice> sparse_spans(std::vector<Residues> columns, const Residues& target,
                                       std::size_t count) {
  std::size_t usable = count;
  for (auto work = static_cast<double>(target.size()); usable < columns.size(); ++usable) {
    work *= static_cast<double>(usable + 1) / static_cast<double>(usable + 1 - count);
    if (work > kSearchWork) break;
  }
  columns.resize(std::min(usable, columns.size()));
  columns.push_back(target);
  return SpanSearch(columns, count).found;
}

std::optional<ColumnChoice> leading_span(std::vector<Residues> columns, Residues target) {
  ColumnChoice chosen;
  for (std::size_t j = 0; j < columns.size() && !is_null(target); ++j) {
    const std::size_t pivot = first_nonzero(columns[j]);
    if (pivot == target.size()) continue;
    chosen.push_back(j);
    eliminate(target, target, columns[j], pivot);
    for (std::size_t k = j + 1; k < columns.size(); ++k) {
      eliminate(columns[k], columns[k], columns[j], pivot);
    }
  }
  return is_null(target) ? std::optional(chosen) : std::nullopt;
}

}  // namespace bss::detail
