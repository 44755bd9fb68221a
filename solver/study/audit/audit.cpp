// The audit: five runs and some probes a sample, and a row for each claim.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "solver/study/audit/paths.hpp"
#include "solver/study/audit/verdict.hpp"

namespace smale17::detail {
namespace {

constexpr double kHuge = 1e100;  // stands for an infinite or undefined observation

/// A sample's findings, which are complete when the last of its runs ends.
struct Inquiry {
  std::shared_ptr<const Sample> sample;
  int pending = 0;
  Observations seen{{"machine.faults", {0}}};
  Json record = Json::object();

  void finish() {
    probe_parts(*sample->system, sample->options, seen);
    for (const Claim& claim : sampled_claims()) {
      if (!seen.contains(claim.id) || seen[claim.id].empty()) continue;
      std::vector<double>& values = seen[claim.id];
      for (double& x : values) x = std::abs(x) < kHuge ? x : kHuge;
      if (claim.trial == Trial::every) values = {*std::max_element(values.begin(), values.end())};
      // Four decimals are plenty for a histogram of 256 bins, and keep the record short.
      if (claim.trial == Trial::uniform) {
        for (double& x : values) x = std::round(x * 1e4) / 1e4;
      }
      record["observed"][claim.id] = values;
    }
    sample->done(record);
  }
};

constexpr std::array kKinds{"paper", "identity", "implementation", "calculator"};
/// A row has the last of these that any of its shapes has.
constexpr std::array kRanks{Verdict::not_applicable, Verdict::holds, Verdict::consistent,
                            Verdict::inconclusive, Verdict::violated};

Json finding_json(const Finding& finding) {
  Json json{{"measured", finding.measured},
            {"interval", to_json(finding.interval)},
            {"bound", finding.bound},
            {"slack", finding.slack},
            {"verdict", name(finding.verdict)}};
  if (finding.verdict == Verdict::inconclusive) json["doubt"] = finding.doubt;
  return json;
}

Json row(const std::string& id, ClaimKind kind, const std::string& place,
         const std::string& statement, const std::string& model, const Finding& finding) {
  Json json{{"id", id},
            {"kind", kKinds[static_cast<std::size_t>(kind)]},
            {"place", place},
            {"statement", statement},
            {"model", model}};
  json.update(finding_json(finding));
  return json;
}

/// For each kind, how many claims have each verdict.
Json count_kinds(const Json& claims) {
  Json kinds;
  for (const char* kind : kKinds) {
    for (const Verdict verdict : {Verdict::holds, Verdict::consistent, Verdict::inconclusive,
                                  Verdict::violated, Verdict::not_applicable}) {
      kinds[kind][std::string(name(verdict))] =
          std::count_if(claims.begin(), claims.end(), [&](const Json& claim) {
            return claim["kind"] == kind && claim["verdict"] == name(verdict);
          });
    }
  }
  return kinds;
}

Json calculator_row(const Inequality& inequality) {
  Finding finding = at_most(inequality.left, inequality.right);
  finding.verdict = inequality.truth == Inequality::Truth::proved    ? Verdict::holds
                    : inequality.truth == Inequality::Truth::refuted ? Verdict::violated
                                                                     : Verdict::inconclusive;
  finding.doubt = "the balls overlap";
  return row("calculator." + inequality.id, ClaimKind::calculator, inequality.place,
             inequality.statement, "none", finding);
}

/// Whether a row should show `a` rather than `b`.
bool is_worse(const Finding& a, const Finding& b) {
  const auto rank = [](const Finding& x) { return std::ranges::find(kRanks, x.verdict); };
  if (a.verdict != b.verdict) return rank(a) > rank(b);
  if (std::isnan(b.measured)) return true;
  if (std::isnan(a.slack) || std::isnan(b.slack)) {
    return std::abs(a.measured - a.bound) > std::abs(b.measured - b.bound);
  }
  return a.slack < b.slack;
}

class Audit : public Experiment {
 public:
  explicit Audit(const StudySettings& settings)
      : settings_(settings), shapes_(settings.shapes.size()) {}

  double paths_a_sample() const override { return 3; }

  void submit(const std::shared_ptr<const Sample>& sample) const override {
    const auto inquiry = std::make_shared<Inquiry>(Inquiry{sample, 5});
    const System& f = *sample->system;
    const auto launch = [&](const Options& options,
                            std::function<void(const Result&, Inquiry&)> observe) {
      Problem problem(sample->system, options);
      problem.keep_witness = true;
      sample->run(problem, [inquiry, observe = std::move(observe)](const Result& run) {
        if (run.status == Status::fault) inquiry->seen["machine.faults"].push_back(1);
        observe(run, *inquiry);
        if (--inquiry->pending == 0) inquiry->finish();
      });
    };
    const auto with = [&](Algorithm algorithm, Model model, Tracker tracker) {
      Options options = sample->options;
      options.algorithm = algorithm;
      options.model = model;
      options.tracker = tracker;
      options.exactness = Exactness::fixed;
      options.schedule = {};
      return options;
    };
    launch(sample->options, [&f](const Result& run, Inquiry& found) {
      const Options& chosen = found.sample->options;
      found.record["bill"] = bill_record(run, chosen);
      if (applies("dbp.output", f.shape, chosen)) observe_output(f, run, "dbp.output", found.seen);
      if (applies("bss.step_law", f.shape, chosen)) observe_bss_path(run, found.seen);
    });
    launch(with(Algorithm::dbp, Model::ideal, Tracker::paper),
           [&f](const Result& run, Inquiry& found) { observe_dbp(f, run, found.seen); });
    for (const Tracker tracker : {Tracker::paper, Tracker::condition}) {
      launch(with(Algorithm::bp, Model::ideal, tracker),
             [&f](const Result& run, Inquiry& found) { observe_hc(f, run, found.seen); });
    }
    launch(with(Algorithm::dbp, Model::bss, Tracker::condition),
           [&f](const Result& run, Inquiry& found) {
             found.record["condition_bill"] = bill_record(run, {});
             observe_output(f, run, "condition.output", found.seen);
           });
  }

  void add(std::size_t shape, std::uint64_t index, const Json& record) override {
    PerShape& mine = shapes_[shape];
    ++mine.samples;
    mine.bill.add(index, record.at("bill"));
    mine.condition_bill.add(index, record.at("condition_bill"));
    const Json& observed = record.at("observed");
    for (const Claim& claim : sampled_claims()) {
      if (!observed.contains(claim.id)) continue;
      mine.dossiers[claim.id].add(claim.trial, index,
                                  observed[claim.id].get<std::vector<double>>());
    }
  }

  void summarise(Json& result) const override {
    Json& claims = result["claims"];
    std::size_t tests = 0;
    for (const Claim& claim : sampled_claims()) {
      claims.push_back(sampled_row(claim));
      if (claim.trial == Trial::every || claim.trial == Trial::third_moment) continue;
      for (const Json& shape : claims.back()["by_shape"]) {
        tests += shape["verdict"] == name(Verdict::not_applicable) ? 0 : 1;
      }
    }
    for (const OrderFinding& order : fit_orders(settings_.options.variant.get())) {
      claims.push_back(row(order.id, ClaimKind::implementation, order.place, order.statement, "bss",
                           order.finding));
      claims.back()["family"] = order.family;
    }
    Json misprints = Json::array();  // each is followed by its correction, which is the claim
    for (const Inequality& inequality : calculator_inequalities()) {
      (inequality.id.ends_with("_as_printed") ? misprints : claims)
          .push_back(calculator_row(inequality));
    }
    result["misprints"] = misprints;
    result["false_alarm_rate"] = static_cast<double>(tests) * kFalseAlarm;
    result["kinds"] = count_kinds(result["claims"]);
    const auto any = [&](const char* verdict) {
      return std::any_of(result["kinds"].begin(), result["kinds"].end(),
                         [&](const Json& counts) { return counts[verdict] != 0; });
    };
    if (any("violated")) {
      result["status"] = "violated";
    } else if (settings_.strict && result["status"] == "done" && any("inconclusive")) {
      result["status"] = "inconclusive";
    }
    add_costs(result);
  }

 private:
  struct PerShape {
    std::uint64_t samples = 0;
    MeanBill bill, condition_bill;
    std::map<std::string, Dossier> dossiers;
  };

  /// The command that repeats the run, or for a probe the sample, in which the claim was violated.
  std::string replay(const Claim& claim, const Shape& shape, std::uint64_t index) const {
    const Options& options = settings_.options;
    std::string command;
    if (claim.model == "none") {
      command = fmt::format("smale17 audit --degrees {0} --seed {1} --samples {3} --shard {2}/{3}",
                            shape.name(), options.seed, index, index + 1);
    } else {
      command = fmt::format("smale17 solve --random {} --seed {} --index {} {}", shape.name(),
                            options.seed, index,
                            claim.replay.empty() ? "--model " + claim.model : claim.replay);
    }
    if (claim.replay.empty() && claim.model == "bss" && claim.applies) {  // the study's own run
      command += options.algorithm == Algorithm::bp
                     ? " --algorithm bp"
                     : " --algorithm dbp --schedule " + name(options.schedule);
    }
    if (options.bits > 0) command += fmt::format(" --bits {}", options.bits);
    return command;
  }

  /// What shape k shows of the claim. `entry` gets it as JSON.
  Finding judge(const Claim& claim, std::size_t k, Json& entry) const {
    const Shape& shape = settings_.shapes[k];
    const auto found = shapes_[k].dossiers.find(claim.id);
    const Dossier dossier = found == shapes_[k].dossiers.end() ? Dossier() : found->second;
    Finding finding;
    if (!applies(claim.id, shape, settings_.options)) {
      finding.verdict = Verdict::not_applicable;
      finding.bound = claim.bound(shape);
    } else if (claim.trial == Trial::third_moment) {
      const auto nN = static_cast<double>(shape.n() * shape.N());
      finding = at_most(mu_moment(shape, 3) / std::pow(nN, 1.5), claim.bound(shape));
      finding.samples = shapes_[k].samples;
    } else {
      finding = dossier.judge(claim.trial, claim.bound(shape), shapes_[k].samples);
    }
    entry = {{"degrees", shape.degrees()}, {"samples", finding.samples}};
    entry.update(finding_json(finding));
    if (claim.trial == Trial::third_moment) entry["sampled"] = dossier.mean();
    return finding;
  }

  /// The weakest shape's finding, with those of all shapes under "by_shape".
  Json sampled_row(const Claim& claim) const {
    Finding worst;
    std::size_t worst_shape = 0;
    Json by_shape = Json::array();
    std::uint64_t tried = 0;
    std::uint64_t drawn = 0;
    for (std::size_t k = 0; k < shapes_.size(); ++k) {
      const Finding finding = judge(claim, k, by_shape[k]);
      tried += finding.samples;
      if (finding.verdict != Verdict::not_applicable) drawn += shapes_[k].samples;
      if (k == 0 || is_worse(finding, worst)) {
        worst = finding;
        worst_shape = k;
      }
    }
    const Shape& shape = settings_.shapes[worst_shape];
    Json json = row(claim.id, claim.kind, claim.place, claim.statement, claim.model, worst);
    json["degrees"] = worst.verdict == Verdict::not_applicable ? Json() : Json(shape.degrees());
    json["samples"] = tried;
    json["not_tried"] = drawn - tried;
    if (worst.verdict == Verdict::violated) json["replay"] = replay(claim, shape, worst.worst);
    json["by_shape"] = by_shape;
    return json;
  }

  void add_costs(Json& result) const {
    std::map<std::string, std::array<std::vector<double>, 2>> points;
    for (std::size_t k = 0; k < shapes_.size(); ++k) {
      const Shape& shape = settings_.shapes[k];
      Json entry = shapes_[k].bill.summary(shape, settings_.options);
      const Json condition = shapes_[k].condition_bill.summary(shape, {});
      const double order = step_order(shape) / std::sqrt(shape.N());  // n D^{3/2} N^{1/2}
      for (const char* key : {"cut_off", "mean_steps", "steps_error", "steps_interval",
                              "mean_operations", "per_step", "ci95"}) {
        entry["condition"][key] = condition[key];
      }
      entry["condition"]["order"] = order;
      for (const auto& [name, steps] :
           {std::pair{"main", entry["mean_steps"]}, {"condition", condition["mean_steps"]}}) {
        if (!(steps.get<double>() > 0)) continue;
        points[name][0].push_back(std::log(order));
        points[name][1].push_back(std::log(steps.get<double>()));
      }
      result["shapes"].push_back(entry);
    }
    result["step_fits"] = Json::object();
    for (const auto& [name, xy] : points) {
      if (const auto fit = fit_line(xy[0], xy[1])) {
        result["step_fits"][name] = {{"exponent", fit->slope},
                                     {"interval", to_json(fit->interval)},
                                     {"factor", std::exp(fit->intercept)}};
      }
    }
  }

  const StudySettings& settings_;
  std::vector<PerShape> shapes_;
};

}  // namespace

std::unique_ptr<Experiment> audit_experiment(const StudySettings& settings) {
  return std::make_unique<Audit>(settings);
}

}  // namespace smale17::detail
