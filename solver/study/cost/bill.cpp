#include "solver/study/cost/bill.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <numbers>

namespace smale17::detail {
namespace {

constexpr double kBinsAnOctave = 4;
constexpr std::size_t kMostNotProved = 1000;

/// E K + ½ = 101 D^{3/2} (π/2) E μ², which holds for bp in the ideal model.
Json predicted_steps(const Shape& shape, const Options& options) {
  const Method method = Method::of(options);
  if (method.algorithm != Algorithm::bp || method.model != Model::ideal ||
      method.tracker != Tracker::paper || options.bits > 0 || options.variant) {
    return {};
  }
  return 101 * std::pow(shape.D(), 1.5) * std::numbers::pi / 2 * mu_moment(shape, 2) - 0.5;
}

/// Of the mean of a count, which cannot be negative.
Json ci95(const Mean& mean, double scale = 1) {
  auto interval = mean.student_interval(0.05);
  if (interval) interval->low = std::max(interval->low, 0.0);
  return to_json(interval, scale);
}

class Cost : public Experiment {
 public:
  explicit Cost(const StudySettings& settings)
      : settings_(settings), bills_(settings.shapes.size()) {}

  void submit(const std::shared_ptr<const Sample>& sample) const override {
    sample->run({sample->system, sample->options}, [this, sample](Result result) {
      if (settings_.certify)
        certify_result(*sample->system, sample->options.digits, sample->options.interrupted,
                       result);
      sample->done(bill_record(result, sample->options));
    });
  }

  void add(std::size_t shape, std::uint64_t index, const Json& record) override {
    bills_[shape].add(index, record);
  }

  void summarise(Json& result) const override {
    for (std::size_t k = 0; k < bills_.size(); ++k) {
      result["shapes"].push_back(bills_[k].summary(settings_.shapes[k], settings_.options));
      if (settings_.sigmas.empty()) continue;
      // The closed form and the bound are for uniform input.
      result["shapes"].back().update(Json{
          {"sigma", settings_.sigmas[k]}, {"predicted_steps", nullptr}, {"bound_applies", false}});
    }
  }

 private:
  const StudySettings& settings_;
  std::vector<MeanBill> bills_;
};

}  // namespace

bool has_step_bound(const Shape& shape, const Options& options) {
  const Method method = Method::of(options);
  return shape.N() >= 21 && method.algorithm == Algorithm::dbp &&
         method.tracker == Tracker::paper && method.model != Model::plain && options.bits == 0 &&
         !options.variant && options.schedule.kind == Schedule::Kind::paper;
}

Json bill_record(const Result& result, const Options& options) {
  const bss::Ledger ledger = result.ledger();
  const bool finished = result.point() != nullptr && result.status != Status::not_stable &&
                        result.status != Status::not_proved;
  Json record{{"status", finished ? "finished" : name(result.status)},
              {"rounds", result.rounds.size()},
              {"steps", result.steps()},
              {"operations", ledger.total()},
              {"per_step", result.step_cost.total()},
              {"by_phase", operations_by_phase(ledger)},
              {"max_mu", max_mu_of(result)}};
  if (options.exactness == Exactness::proved) {
    record["proved"] = result.exactness == Exactness::proved;
  }
  if (result.certificate) record["certified"] = result.certificate->proved;
  return record;
}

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

void MeanBill::add(std::uint64_t index, const Json& record) {
  const std::string status = status_word(record.at("status"), {"finished"});
  const auto steps = record.at("steps").get<double>();
  steps_.add(index, steps);
  rounds_.add(index, record.at("rounds").get<double>());
  operations_.add(index, record.at("operations").get<double>());
  total_steps_ += record.at("steps").get<std::uint64_t>();
  total_rounds_ += record.at("rounds").get<std::uint64_t>();
  for (const bss::Phase phase : phase::all) {
    by_phase_[phase.name()] += record.at("by_phase").at(phase.name()).get<std::uint64_t>();
  }
  if (status != "finished") ++unfinished_[status];
  ++rounds_law_[record.at("rounds").get<long>()];
  ++steps_law_[steps < 1 ? -1 : static_cast<long>(kBinsAnOctave * std::log2(steps))];
  per_step_ = std::max(per_step_, record.at("per_step").get<std::uint64_t>());
  checked_ += record.count("certified");
  certified_ += record.value("certified", false) ? 1 : 0;
  q_star_.add(record, status == "finished");
  // The first release wrote no "proved".
  if (record.value("proved", status != "not_proved")) {
    ++proved_;
  } else {
    not_proved_.insert(index);
    if (not_proved_.size() > kMostNotProved) not_proved_.erase(std::prev(not_proved_.end()));
  }
}

Json MeanBill::summary(const Shape& shape, const Options& options) const {
  const double order = step_order(shape) * step_cost_order(shape);
  std::uint64_t cut_off = 0;
  for (const auto& entry : unfinished_) cut_off += entry.second;
  Json json = smale17::to_json(shape);
  json.update(
      Json{{"samples", steps_.count()},
           {"cut_off", cut_off},
           {"cut_off_by", unfinished_},
           {"mean_steps", steps_.mean()},
           {"steps_error", steps_.standard_error()},
           {"steps_interval", to_json(steps_.interval())},
           {"predicted_steps", predicted_steps(shape, options)},
           {"steps_bound", step_bound(shape)},
           {"bound_applies", options.model == Model::ideal && has_step_bound(shape, options)},
           {"mean_rounds", rounds_.mean()},
           {"per_step", per_step_},
           {"mean_operations", operations_.mean()},
           {"operations_interval", to_json(operations_.interval())},
           {"c", operations_.mean() / order},
           {"c_error", operations_.standard_error() / order},
           {"c_interval", to_json(operations_.interval(), 1 / order)},
           {"ci95",
            {{"steps", ci95(steps_)},
             {"operations", ci95(operations_)},
             {"c", ci95(operations_, 1 / order)}}},
           {"totals",
            {{"rounds", total_rounds_.convert_to<std::uint64_t>()},
             {"steps", total_steps_.convert_to<std::uint64_t>()},
             {"by_phase", Json::object()}}},
           {"mean_by_phase", Json::object()},
           {"rounds_law", Json::array()},
           {"steps_law", Json::array()}});
  if (checked_ > 0) json["certified"] = certified_;
  if (options.exactness == Exactness::proved) {
    json["proved"] = proved_;
    json["not_proved"] = not_proved_;
  }
  q_star_.summarise(shape, json);
  for (const bss::Phase phase : phase::all) {
    if (steps_.count() == 0) break;
    json["totals"]["by_phase"][phase.name()] =
        by_phase_.at(phase.name()).convert_to<std::uint64_t>();
    json["mean_by_phase"][phase.name()] =
        by_phase_.at(phase.name()).convert_to<double>() / static_cast<double>(steps_.count());
  }
  for (const auto& [rounds, count] : rounds_law_) {
    json["rounds_law"].push_back({{"rounds", rounds}, {"count", count}});
  }
  for (const auto& [bin, count] : steps_law_) {
    const auto edge = [](long k) {
      return k < 0 ? 0 : std::exp2(static_cast<double>(k) / kBinsAnOctave);
    };
    json["steps_law"].push_back({{"from", edge(bin)}, {"to", edge(bin + 1)}, {"count", count}});
  }
  return json;
}

std::unique_ptr<Experiment> cost_experiment(const StudySettings& settings) {
  return std::make_unique<Cost>(settings);
}

}  // namespace smale17::detail
