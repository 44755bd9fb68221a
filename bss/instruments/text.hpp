// What the results of the instruments print, in both languages.
#pragma once

#include "bss/instruments/cost/study.hpp"
#include "bss/instruments/law.hpp"

namespace bss {

// None ends with a newline.
std::ostream& operator<<(std::ostream& out, const Ledger& ledger);
std::ostream& operator<<(std::ostream& out, const CostStudy& study);
std::ostream& operator<<(std::ostream& out, const Claim& claim);
std::ostream& operator<<(std::ostream& out, const ProofCost& proof);
/// It may run the algorithm again, to tell whether the branches are what costs the bits.
std::ostream& operator<<(std::ostream& out, const PrecisionStudy& study);
std::ostream& operator<<(std::ostream& out, const RoundedRun& run);
std::ostream& operator<<(std::ostream& out, const BitsLaw& law);
std::ostream& operator<<(std::ostream& out, const Quantile& quantile);
std::ostream& operator<<(std::ostream& out, const LineFit& line);

// The first sentences of each, for the title of a figure.
std::string headline(const CostStudy& study);
std::string headline(const Claim& claim);
std::string headline(const PrecisionStudy& study);
std::string headline(const BitsLaw& law);

/// It is empty if no size has a heavy tail.
std::string tail_warning(const std::vector<std::string>& names, const std::vector<Size>& sizes);

}  // namespace bss
