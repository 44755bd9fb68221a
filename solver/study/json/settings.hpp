// A study's settings as the header of its records.
#pragma once

#include <string>

#include "solver/study/study.hpp"

namespace smale17::detail {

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
