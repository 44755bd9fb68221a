// The bill of one run as a record, and the mean bill of a shape.
#pragma once

#include <set>

#include "solver/study/experiment.hpp"

namespace smale17::detail {

/// n D^{3/2} N, the order of the mean steps in the paper.
inline double step_order(const Shape& shape) {
  return static_cast<double>(shape.n() * shape.N()) * shape.D() * std::sqrt(shape.D());
}

/// 2¹⁷ times that, the bound of Theorem 21.
inline double step_bound(const Shape& shape) { return 0x1p17 * step_order(shape); }
/// Whether that theorem speaks of these runs' steps, apart from their model: DBP with the paper's
/// rule and schedule, on an exact machine, and N ≥ 21.
bool has_step_bound(const Shape& shape, const Options& options);

/// N + n³, the order of a step's cost.
inline double step_cost_order(const Shape& shape) {
  return static_cast<double>(shape.N() + shape.n() * shape.n() * shape.n());
}

/// No step of the paper's rule may cost more than this times N + n³.
inline constexpr double kStepCostConstant = 130;

/// `options` are those that the run was asked for.
Json bill_record(const Result& result, const Options& options);

/// Q* = 453 D^{3/2} √N M², the least Q with which a path whose largest μ is M passes DBP's check.
double log2_q_star(const Shape& shape, double max_mu);

/// The "max_mu" of a record: M of the run's last round, or null if that is infinite or unknown. It
/// has six digits, on which all arithmetics agree.
Json max_mu_of(const Result& run);

/// The law of log₂ Q* over samples, to a hundredth of a bit.
class QStarLaw {
 public:
  /// A record with no "max_mu" is left out. A path that has not `finished` counts as infinite.
  void add(const Json& record, bool finished);
  /// Adds "log2_q_star" and "log2_q_star_ci95" to an entry of "shapes".
  void summarise(const Shape& shape, Json& entry) const;

 private:
  Histogram hundredths_;  // of log₂ M²
  std::uint64_t samples_ = 0;
};

class MeanBill {
 public:
  void add(std::uint64_t index, const Json& record);
  /// An entry of "shapes".
  Json summary(const Shape& shape, const Options& options) const;

 private:
  Mean steps_, rounds_, operations_;
  Integer total_steps_, total_rounds_;
  std::map<std::string, Integer> by_phase_;
  std::map<std::string, std::uint64_t> unfinished_;  // by status
  Histogram rounds_law_, steps_law_;
  QStarLaw q_star_;
  std::set<std::uint64_t> not_proved_;  // the least indices
  std::uint64_t per_step_ = 0, certified_ = 0, checked_ = 0, proved_ = 0;
};

}  // namespace smale17::detail
