// A study's settings as the header of its records.
#pragma once

#include <string>
#include <vector>

#include "solver/study/study.hpp"

namespace smale17::detail {

/// The place of a stored word among the `known` ones. Throws InputError if it has none.
std::size_t place_of(const Json& word, const std::vector<std::string>& known);

/// The one of `values` that a stored word names.
template <class Enum>
Enum named(const Json& word, const std::vector<Enum>& values) {
  std::vector<std::string> names;
  names.reserve(values.size());
  for (const Enum value : values) names.emplace_back(smale17::name(value));
  return values[place_of(word, names)];
}

/// Throws InputError if the settings make no sense.
void check_settings(const StudySettings& settings);

/// The choices that decide a run's bill, and back.
Json choices_of(const Options& options);
Options options_of(const Json& choices);

Json header_of(const StudySettings& settings);
StudySettings settings_of(const Json& header);

/// Empty if records under the two headers can be merged, and otherwise the first difference.
/// The number of samples may differ, since a sample does not depend on it.
std::string difference(const Json& stored, const Json& wanted);

}  // namespace smale17::detail
