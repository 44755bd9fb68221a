// One sample of a precision study: coarse runs, each held against the exact one.
#pragma once

#include <memory>

#include "solver/study/experiment.hpp"

namespace smale17::detail {

/// A sample's *least sufficient precision* is the P where a stretch of certified precisions begins
/// that holds `kWindow` in a row at or above log₂ Q of the exact run's last round. Success below
/// that Q can be luck, which a few more bits take away again. Under `widest`, the exact run's Q*
/// and the bits of the noise stand for that Q.
inline constexpr long kWindow = 4;

void submit_trials(const StudySettings& settings, const std::shared_ptr<const Sample>& sample);

/// Each real coefficient rounded to `digits` significant decimals.
System cut_to_digits(System system, long digits);

}  // namespace smale17::detail
