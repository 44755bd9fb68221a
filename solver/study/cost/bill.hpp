// The bill of one run as a record, and the mean bill of a shape.
#pragma once

#include <map>
#include <set>
#include <string>

#include "solver/run/result.hpp"
#include "solver/study/cost/q_star.hpp"
#include "solver/study/json.hpp"
#include "solver/study/statistics.hpp"

namespace smale17::detail {

/// n D^{3/2} N, the order of the mean steps in the paper.
double step_order(const Shape& shape);
/// 2¹⁷ times that, the bound of Theorem 21.
double step_bound(const Shape& shape);
/// Whether that theorem speaks of these runs' steps, apart from their model: DBP with the paper's
/// rule and schedule, on an exact machine, and N ≥ 21.
bool has_step_bound(const Shape& shape, const Options& options);
/// N + n³, the order of a step's cost.
double step_cost_order(const Shape& shape);

/// No step of the paper's rule may cost more than this times N + n³.
inline constexpr double kStepCostConstant = 130;

/// `options` are those that the run was asked for.
Json bill_record(const Result& result, const Options& options);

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
