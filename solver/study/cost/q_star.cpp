#include "solver/study/cost/q_star.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

namespace smale17::detail {

double log2_q_star(const Shape& shape, double max_mu) {
  return std::log2(453 * std::pow(shape.D(), 1.5) * std::sqrt(shape.N())) + 2 * std::log2(max_mu);
}

Json max_mu_of(const Result& run) {
  const double mu = run.rounds.empty() ? 0 : run.rounds.back().max_mu;
  return mu > 0 && std::isfinite(mu) ? Json::parse(fmt::format("{:.5e}", mu)) : Json();
}

void QStarLaw::add(const Json& record, bool finished) {
  if (!record.contains("max_mu")) return;
  ++samples_;
  const Json& mu = record["max_mu"];
  if (finished && mu.is_number() && mu > 0) {
    ++hundredths_[std::lround(200 * std::log2(mu.get<double>()))];
  }
}

void QStarLaw::summarise(const Shape& shape, Json& entry) const {
  const auto bits = [offset = std::lround(100 * log2_q_star(shape, 1))](std::optional<long> bin) {
    return bin ? Json(static_cast<double>(offset + *bin) / 100) : Json();
  };
  for (const int level : {50, 90}) {
    const Quantile q = quantile(hundredths_, samples_, level / 100.0);
    entry["log2_q_star"][std::to_string(level)] = bits(q.value);
    entry["log2_q_star_ci95"][std::to_string(level)] = Json::array({bits(q.low), bits(q.high)});
  }
}

}  // namespace smale17::detail
