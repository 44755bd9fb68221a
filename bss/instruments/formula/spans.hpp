// Which few columns have a given one in their span. All is modulo a prime, so it only proposes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace bss::detail {

inline constexpr std::uint64_t kSpanPrime = 4294967291;
using Residues = std::vector<std::uint64_t>;
using ColumnChoice = std::vector<std::size_t>;

/// Every choice of `count` independent columns that spans `target`, up to two of them. Only so many
/// of the first columns take part as can be searched in a fraction of a second.
std::vector<ColumnChoice> sparse_spans(std::vector<Residues> columns, const Residues& target,
                                       std::size_t count);

/// The shortest run of first columns that spans `target`, without those that add nothing.
std::optional<ColumnChoice> leading_span(std::vector<Residues> columns, Residues target);

}  // namespace bss::detail
