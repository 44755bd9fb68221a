// The bill of one run as a record, and the mean bill of a shape.
#pragma once

#include <map>
#include <string>

#include "solver/run/result.hpp"
#include "solver/study/json.hpp"
#include "solver/study/statistics.hpp"

namespace smale17::detail {

/// n D^{3/2} N, the order of the mean steps in the paper.
double step_order(const Shape& shape);
/// 2¹⁷ times that, the bound of Theorem 21.
double step_bound(const Shape& shape);
/// N + n³, the order of a step's cost.
double step_cost_order(const Shape& shape);

/// No step of the paper's rule may cost more than this times N + n³.
inline constexpr double kStepCostConstant = 130;

Json bill_record(const Result& result);

class MeanBill {
 public:
  void add(std::uint64_t index, const Json& record);
  /// An entry of "shapes".
  Json summary(const Shape& shape) const;

 private:
  Mean steps_, rounds_, operations_;
  std::map<std::string, Integer> by_phase_;
  std::map<std::string, std::uint64_t> unfinished_;  // by status
  Histogram rounds_law_, steps_law_;
  std::uint64_t per_step_ = 0, certified_ = 0, checked_ = 0;
};

}  // namespace smale17::detail
