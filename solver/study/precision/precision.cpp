// The tables of a precision study, and the fits of bits against log₂ N.
#include <nlohmann/json.hpp>

#include "solver/study/cost/bill.hpp"

namespace smale17::detail {
namespace {

constexpr std::array kLevels{50, 90, 99};

Json or_null(const std::optional<long>& x) { return x ? Json(*x) : Json(); }

/// Why a stored trial has failed, in the words of `cause_of`.
std::string stored_cause(const Json& word) {
  return status_word(word, {"certificate_refused", "path_lost", "budget", "too_coarse"});
}

/// The outcomes at one precision, or at one length of the input.
class Outcomes {
 public:
  void add(std::uint64_t index, const Json& outcome) {
    ++samples_;
    for (auto& [key, count] : counts_) count += outcome.at(key).get<bool>() ? 1 : 0;
    if (outcome.contains("cause")) ++causes_[stored_cause(outcome["cause"])];
    const Json errors = outcome.value("error", Json());
    errors_.resize(std::max(errors_.size(), errors.size()));
    for (std::size_t k = 0; k < errors.size(); ++k) errors_[k].add(index, errors[k].get<double>());
  }

  Json summary(const char* key, long value) const {
    Json json{{key, value}, {"samples", samples_}};
    for (const auto& [name, count] : counts_) json[name] = count;
    json["certified_interval"] = to_json(proportion_interval(counts_[0].second, samples_, 0.05));
    json["causes"] = causes_;
    if (errors_.empty()) return json;
    // −log₁₀(σ/|x|), as in Monte Carlo arithmetic, for the worst coordinate.
    double variance = 0;
    for (std::size_t k = 0; k + 1 < errors_.size(); k += 2) {
      variance = std::max(variance, errors_[k].variance() + errors_[k + 1].variance());
    }
    json["significant_digits"] =
        static_cast<double>(value) * std::log10(2) - std::log10(variance) / 2;
    return json;
  }

 private:
  std::uint64_t samples_ = 0;
  std::array<std::pair<const char*, std::uint64_t>, 3> counts_{
      {{"certified", 0}, {"same_root", 0}, {"same_steps", 0}}};
  std::map<std::string, std::uint64_t> causes_;
  std::vector<Mean> errors_;
};

/// The shapes for which the bits at one level of success are known.
struct Points {
  int level;
  std::vector<double> log_N, log_D, bits;
};

/// bits = C log₂ N. That is a mean ratio over these shapes, and predicts no others.
Json ratio_fit(const Points& points) {
  const auto fit = fit_line(points.log_N, points.bits, true);
  if (!fit) return {};
  return {{"success", points.level},
          {"C", fit->slope},
          {"interval", to_json(fit->interval)},
          {"shapes", points.bits.size()}};
}

/// bits = a + C log₂ N + b log₂ D, where b is 0 unless its interval leaves 0 out. The intervals
/// come from the scatter of the shapes, so there must be three.
Json affine_fit(const Points& points) {
  const auto line = fit_line(points.log_N, points.bits);
  if (!line || !line->interval) return {};
  const auto plane = fit_slopes({points.log_N, points.log_D}, points.bits);
  const bool needs_D =
      !plane.empty() && (plane[1].interval->low > 1e-9 || plane[1].interval->high < -1e-9);
  const auto& in_N = needs_D ? plane[0] : *line;
  const double a = in_N.intercept, C = in_N.slope, b = needs_D ? plane[1].slope : 0;
  double largest = 0;
  for (std::size_t k = 0; k < points.bits.size(); ++k) {
    largest =
        std::max(largest, std::abs(a + C * points.log_N[k] + b * points.log_D[k] - points.bits[k]));
  }
  const auto [least, most] = std::minmax_element(points.log_N.begin(), points.log_N.end());
  return {{"success", points.level},
          {"a", a},
          {"C", C},
          {"C_interval", to_json(in_N.interval)},
          {"b", b},
          {"b_interval", needs_D ? to_json(plane[1].interval) : Json()},
          {"largest_residual", largest},
          {"shapes", points.bits.size()},
          {"N", {std::lround(std::exp2(*least)), std::lround(std::exp2(*most))}}};
}

class Precision : public Experiment {
 public:
  explicit Precision(const StudySettings& settings)
      : settings_(settings), shapes_(settings.shapes.size()) {
    for (PerShape& shape : shapes_) {
      shape.by_bits.resize(settings.bits.size());
      shape.by_digits.resize(settings.input_digits.size());
    }
  }

  double paths_a_sample() const override {
    return static_cast<double>(1 + settings_.bits.size() + settings_.input_digits.size() +
                               (settings_.find ? 10 : 0));
  }

  void submit(const std::shared_ptr<const Sample>& sample) const override {
    submit_trials(settings_, sample);
  }

  void add(std::size_t shape, std::uint64_t index, const Json& record) override {
    PerShape& mine = shapes_[shape];
    ++mine.samples;
    const bool certified = record.at("exact").at("certified").get<bool>();
    mine.exact_certified += certified ? 1 : 0;
    mine.q_star.add(record["exact"], certified);
    for (std::size_t k = 0; k < mine.by_bits.size(); ++k)
      mine.by_bits[k].add(index, record.at("by_bits").at(k));
    for (std::size_t k = 0; k < mine.by_digits.size(); ++k)
      mine.by_digits[k].add(index, record.at("by_digits").at(k));
    if (!settings_.find || record.at("least_bits").is_null()) return;
    const auto least = record["least_bits"].get<long>();
    ++mine.least[least];
    ++mine.excess[least - record["exact"].at("Q_bits").get<long>()];
    ++mine.limited_by[record.contains("limited_by") ? stored_cause(record["limited_by"])
                                                    : "nothing"];
  }

  void summarise(Json& result) const override {
    for (std::size_t k = 0; k < shapes_.size(); ++k) {
      const PerShape& mine = shapes_[k];
      Json json = smale17::to_json(settings_.shapes[k]);
      json["samples"] = mine.samples;
      json["exact_certified"] = mine.exact_certified;
      mine.q_star.summarise(settings_.shapes[k], json);
      json["by_bits"] = table("bits", settings_.bits, mine.by_bits);
      json["by_digits"] = table("digits", settings_.input_digits, mine.by_digits);
      if (settings_.find) json["least_bits"] = least_bits(mine);
      result["shapes"].push_back(json);
    }
    if (!settings_.find) return;
    for (const char* key : {"fits", "affine_fits"}) result[key] = Json::array();
    for (const int level : kLevels) {
      const Points points = points_at(level);
      if (Json fit = ratio_fit(points); !fit.is_null()) result["fits"].push_back(fit);
      if (Json fit = affine_fit(points); !fit.is_null()) result["affine_fits"].push_back(fit);
    }
  }

 private:
  struct PerShape {
    std::uint64_t samples = 0, exact_certified = 0;
    QStarLaw q_star;
    std::vector<Outcomes> by_bits, by_digits;
    Histogram least, excess;  // the least sufficient precision, and that minus log₂ Q
    std::map<std::string, std::uint64_t> limited_by;
  };

  static Json table(const char* key, const std::vector<long>& values,
                    const std::vector<Outcomes>& outcomes) {
    Json rows = Json::array();
    for (std::size_t k = 0; k < values.size(); ++k)
      rows.push_back(outcomes[k].summary(key, values[k]));
    return rows;
  }

  static Json least_bits(const PerShape& mine) {
    Json json{{"levels", Json::array()}, {"law", Json::array()}};
    for (const int level : kLevels) {
      const Quantile q = quantile(mine.least, mine.samples, level / 100.0);
      json["levels"].push_back({{"success", level},
                                {"bits", or_null(q.value)},
                                {"interval", Json::array({or_null(q.low), or_null(q.high)})}});
    }
    std::uint64_t found = 0;
    for (const auto& [bits, count] : mine.least) {
      json["law"].push_back({{"bits", bits}, {"count", count}});
      found += count;
    }
    json["not_found"] = mine.samples - found;
    json["median_over_Q_bits"] = or_null(quantile(mine.excess, mine.samples, 0.5).value);
    json["limited_by"] = mine.limited_by;
    return json;
  }

  Points points_at(int level) const {
    Points points{level, {}, {}, {}};
    for (std::size_t k = 0; k < shapes_.size(); ++k) {
      const auto bits = quantile(shapes_[k].least, shapes_[k].samples, level / 100.0).value;
      if (!bits) continue;
      points.log_N.push_back(std::log2(settings_.shapes[k].N()));
      points.log_D.push_back(std::log2(settings_.shapes[k].D()));
      points.bits.push_back(static_cast<double>(*bits));
    }
    return points;
  }

  const StudySettings& settings_;
  std::vector<PerShape> shapes_;
};

}  // namespace

std::unique_ptr<Experiment> precision_experiment(const StudySettings& settings) {
  return std::make_unique<Precision>(settings);
}

}  // namespace smale17::detail
