// Holds whole runs against the true root paths and against certificates.
#pragma once

#include "solver/run/result.hpp"
#include "solver/study/audit/claims.hpp"

namespace smale17::detail {

/// The randomised algorithm in the ideal model, with either tracker. The run has kept its witness.
void observe_hc(const System& f, const Result& run, Observations& seen);

/// The paper's rule in the bss model. The run has kept its witness.
void observe_bss_path(const Result& run, Observations& seen);

/// DBP in the ideal model. The run has kept its witnesses.
void observe_dbp(const System& f, const Result& run, Observations& seen);

/// Adds the proved bound on D^{3/2} μ d_P of the run's output under `id`, if there is an output.
void observe_output(const System& f, const Result& run, const std::string& id, Observations& seen);

}  // namespace smale17::detail
