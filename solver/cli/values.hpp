// The values of flags. Each function throws InputError.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "solver/study/study.hpp"

namespace smale17::detail::cli {

/// In decimal, also as 1e6. CLI11 would read 010 as 8, and -1 as 2⁶⁴ − 1.
std::uint64_t parse_integer(const std::string& text, std::uint64_t least, std::uint64_t most);

/// At least 0. "5%" is 0.05.
double parse_amount(const std::string& text);

/// "12,16,24", where an entry may be a range 8..32 or 8..32:4. Appends what `list` lacks.
void parse_list(const std::string& text, long least, long most, std::vector<long>& list);

/// "0.1,1e-2". Appends what `sigmas` lacks.
void parse_sigmas(const std::string& text, std::vector<double>& sigmas);

/// "I/K". Shard K is shard 0, so that jobs may be numbered from 0 or from 1.
Shard parse_shard(const std::string& text);

/// "floor,newton". Adds them to `phases`, which it keeps in the order of the bill.
void parse_phases(const std::string& text, std::vector<bss::Phase>& phases);
/// Its place among the words.
std::size_t parse_word(const std::string& text, const std::vector<std::string>& words);

/// Refuses --phase and --rounding where no --bits gives them a meaning.
void check_coarse_flags(const Options& options);

}  // namespace smale17::detail::cli
