#include <nlohmann/json.hpp>

#include "solver/io/read.hpp"
#include "solver/study/cost/bill.hpp"

namespace smale17::detail {
namespace {

Rational abs_squared(const ExactComplex& x) { return x.re * x.re + x.im * x.im; }
ExactComplex operator-(const ExactComplex& a, const ExactComplex& b) {
  return {a.re - b.re, a.im - b.im};
}
ExactComplex operator/(const ExactComplex& a, const ExactComplex& b) {
  const Rational norm = abs_squared(b);
  return {(a.re * b.re + a.im * b.im) / norm, (a.im * b.re - a.re * b.im) / norm};
}

Rational cut(const Rational& x, long digits) {
  if (x == 0) return x;
  const Integer least = pow(Integer(10), static_cast<unsigned>(digits - 1));
  // Start below the power of ten that gives x its `digits` digits before the point.
  const auto decimals = [](const Integer& k) {
    return static_cast<long>(mpz_sizeinbase(k.backend().data(), 10));
  };
  const long shift = digits - 3 - decimals(numerator(x)) + decimals(denominator(x));
  const Rational power = pow(Integer(10), static_cast<unsigned>(std::abs(shift)));
  Rational scale = shift < 0 ? 1 / power : power;
  while (abs(x) * scale < least) scale *= 10;
  const Rational shifted = abs(x) * scale + Rational(1, 2);
  return x.sign() * Rational(Integer(numerator(shifted) / denominator(shifted))) / scale;
}

/// Two enclosures of one root overlap. Those of two roots are apart once they have enough digits.
bool same_root(const Certificate& a, const Certificate& b) {
  if (a.root.empty() || a.root.size() != b.root.size()) return false;
  const auto centre = [](const Coordinate& x) {
    return ExactComplex{parse_decimal(x.re), parse_decimal(x.im)};
  };
  for (std::size_t k = 0; k < a.root.size(); ++k) {
    const Rational reach = parse_decimal(a.root[k].radius) + parse_decimal(b.root[k].radius);
    if (abs_squared(centre(a.root[k]) - centre(b.root[k])) > reach * reach) return false;
  }
  return true;
}

std::string cause_of(const Result& run, const Schedule& schedule) {
  if (run.certificate) return run.certificate->enclosed ? "certificate_refused" : "path_lost";
  switch (run.status) {
    case Status::step_budget:
      return "budget";
    case Status::round_limit:  // the paper's schedule ends only when μ is too large for every Q
      return schedule != Schedule() && run.rounds.back().end == End::too_coarse ? "too_coarse"
                                                                                : "singular";
    default:
      return std::string(name(run.status));
  }
}

class Trials : public std::enable_shared_from_this<Trials> {
 public:
  Trials(const StudySettings& settings, std::shared_ptr<const Sample> sample)
      : settings_(settings), sample_(std::move(sample)), options_(sample_->options) {
    options_.digits = 30;
    if (settings.system && lack_of_noise(*settings.system)) scaling_ = Scaling::unit_equations;
    if (settings.system && options_.rounding == bss::Rounding::stochastic) {
      options_.repetition = std::exchange(options_.index, 0);  // one run, many roundings
    }
  }

  void start() {
    Problem problem{sample_->system, exact_options(), scaling_};
    if (estimates_digits()) {  // then the exact output must be finer than every coarse one
      problem.arithmetic = Arithmetic::mpfr;
      problem.least_bits = *std::max_element(settings_.bits.begin(), settings_.bits.end());
      problem.magnify = 2;
    }
    run(problem, [this](Result exact) { after_exact(std::move(exact)); });
  }

 private:
  bool estimates_digits() const {
    return settings_.system && options_.rounding == bss::Rounding::stochastic &&
           !settings_.bits.empty();
  }

  bool is_widest() const { return options_.schedule.kind == Schedule::Kind::widest; }

  Options exact_options() const {
    Options options = options_;
    // An exact machine has no widest Q. The first of these is so large that it selects no paths.
    if (is_widest()) options.schedule = {Schedule::Kind::listed, {64, 128, 256}};
    options.rounding = bss::Rounding::nearest;
    options.phases.clear();
    if (scaling_ == Scaling::unit_equations && options.max_steps == 0) {  // its path may diverge
      const Tracker tracker = Method::of(options).tracker;
      options.max_steps = static_cast<std::uint64_t>(
          std::max(30 * expected_steps(sample_->system->shape, tracker), 5e4));
    }
    return options;
  }

  void after_exact(Result exact) {
    exact_ = std::move(exact);
    options_.exactness = Exactness::fixed;
    if (options_.max_steps == 0) {  // other noise gives another path, so the mean counts too
      const double mean = expected_steps(exact_->shape, exact_->tracker);
      options_.max_steps = std::max(4 * exact_->steps(), static_cast<std::uint64_t>(30 * mean));
    }
    const Integer& Q = exact_->rounds.back().Q;
    anchor_ = Q > 0 ? static_cast<long>(msb(Q - 1)) + 1 : 16;
    long Q_bits = Q > 0 ? anchor_ : 0;
    const Json max_mu = max_mu_of(*exact_);
    if (is_widest() && max_mu.is_number()) {
      Q_bits = std::lround(std::ceil(log2_q_star(exact_->shape, max_mu.get<double>())));
      anchor_ = Q_bits + least_noise_bits(exact_->shape);
    }
    record_["exact"] = {{"certified", certified(*exact_)},
                        {"rounds", exact_->rounds.size()},
                        {"steps", exact_->steps()},
                        {"Q_bits", Q_bits},
                        {"max_mu", max_mu}};
    next_listed(0);
  }

  static bool certified(const Result& run) { return run.certificate && run.certificate->proved; }

  /// The listed precisions, then the listed lengths of the input, then the search.
  void next_listed(std::size_t k) {
    const std::size_t listed = settings_.bits.size();
    const auto keep = [this, k, listed](const Json& outcome) {
      record_[k < listed ? "by_bits" : "by_digits"].push_back(outcome);
      next_listed(k + 1);
    };
    if (k < listed) return at_bits(settings_.bits[k], keep);
    if (k - listed < settings_.input_digits.size()) {
      auto system = cut_to_digits(*sample_->system, settings_.input_digits[k - listed]);
      return run({std::make_shared<System>(std::move(system)), exact_options(), scaling_},
                 [this, keep](const Result& run) { keep(compare(run, options_.bits)); });
    }
    if (settings_.find && certified(*exact_)) return climb(anchor_, 0);
    finish({});
  }

  /// Up from the anchor, until kWindow precisions in a row are certified.
  void climb(long bits, long streak) {
    if (streak == kWindow) return descend(bits - kWindow);
    if (bits > 2 * anchor_ + 64) return finish({});
    at_bits(bits, [this, bits, streak](const Json& outcome) {
      climb(bits + 1, outcome["certified"].get<bool>() ? streak + 1 : 0);
    });
  }

  /// Down from a certified precision, to the first that fails.
  void descend(long bits) {
    if (bits == 2) return finish(bits);
    at_bits(bits - 1, [this, bits](const Json& outcome) {
      if (outcome["certified"].get<bool>()) return descend(bits - 1);
      record_["limited_by"] = outcome["cause"];
      finish(bits);
    });
  }

  void finish(std::optional<long> least) {
    if (settings_.find) record_["least_bits"] = least ? Json(*least) : Json();
    sample_->done(record_);
  }

  void at_bits(long bits, const std::function<void(const Json&)>& then) {
    if (const auto known = outcomes_.find(bits); known != outcomes_.end())
      return then(known->second);
    Options coarse = options_;
    coarse.bits = bits;
    run({sample_->system, coarse, scaling_},
        [this, bits, then](const Result& run) { then(outcomes_[bits] = compare(run, bits)); });
  }

  /// `then` gets the certified result. This object lives until then.
  void run(const Problem& problem, const std::function<void(Result)>& then) {
    sample_->run(problem, [this, self = shared_from_this(), then](Result run) {
      certify_result(*sample_->system, options_.digits, options_.interrupted, run);
      then(std::move(run));
    });
  }

  Json compare(const Result& run, long bits) const {
    const auto same_round = [](const Round& a, const Round& b) {
      return a.steps == b.steps && a.succeeded() == b.succeeded();
    };
    const bool root =
        certified(run) && certified(*exact_) && same_root(*run.certificate, *exact_->certificate);
    Json outcome{
        {"certified", certified(run)},
        {"same_root", root},
        {"same_steps", std::equal(run.rounds.begin(), run.rounds.end(), exact_->rounds.begin(),
                                  exact_->rounds.end(), same_round)}};
    if (!certified(run)) outcome["cause"] = cause_of(run, options_.schedule);
    if (root && bits > 0 && estimates_digits())
      outcome["error"] = scaled_errors(run.point()->exact, bits);
    return outcome;
  }

  /// 2^bits times the relative error of each coordinate of the output, in the chart of the exact
  /// output's x₀ (its largest coordinate, for a projective system).
  Json scaled_errors(const ExactPoint& z, long bits) const {
    const ExactPoint& exact = exact_->point()->exact;
    const auto size = [](const ExactComplex& x) { return abs_squared(x); };
    const std::size_t largest = std::ranges::max_element(exact, {}, size) - exact.begin();
    const std::size_t chart = sample_->system->projective() ? largest : 0;
    Json errors = Json::array();
    for (std::size_t k = 0; k < z.size(); ++k) {
      if (k == chart) continue;
      if (abs_squared(exact[k]) == 0 || abs_squared(exact[chart]) == 0 ||
          abs_squared(z[chart]) == 0)
        return {};
      const ExactComplex error = (z[k] / z[chart]) / (exact[k] / exact[chart]) - ExactComplex{1, 0};
      for (const Rational& part : {error.re, error.im}) {
        errors.push_back(
            std::clamp(Rational(part * (Integer(1) << bits)).convert_to<double>(), -1e150, 1e150));
      }
    }
    return errors;
  }

  const StudySettings& settings_;
  std::shared_ptr<const Sample> sample_;
  Options options_;
  Scaling scaling_ = Scaling::given;  // as `solve` would choose it
  std::optional<Result> exact_;
  long anchor_ = 0;
  std::map<long, Json> outcomes_;
  Json record_ = Json::object();
};

}  // namespace

System cut_to_digits(System system, long digits) {
  for (ExactComplex& c : system.coefficients) c = {cut(c.re, digits), cut(c.im, digits)};
  return system;
}

void submit_trials(const StudySettings& settings, const std::shared_ptr<const Sample>& sample) {
  std::make_shared<Trials>(settings, sample)->start();
}

}  // namespace smale17::detail
