// The distinct roots that a search has certified, under --want or --all.
#pragma once

#include "solver/run/model/plan.hpp"
#include "solver/verify/distinct_roots.hpp"

namespace smale17::detail {

/// Whether a certified root is proved to be as wanted, proved not to be, or neither.
inline std::optional<bool> is_wanted(Want want, const Certificate& certificate) {
  if (want == Want::real) return certificate.real;
  if (want == Want::positive) return certificate.positive;
  return want == Want::nonzero ? certificate.nonzero : true;
}

class Harvest {
 public:
  /// Keeps a reference to `problem`.
  explicit Harvest(const Problem& problem) : problem_(problem) {}

  /// Takes the landing out of the round, if it has one. Returns the number of its root.
  std::optional<std::size_t> take(Round& round) {
    const auto landing = std::exchange(round.evidence.landing, nullptr);
    return landing ? add(round.point, *landing, !round.guess) : std::nullopt;
  }

  /// Under --all for a real system, certifies the conjugates that the roots so far lack.
  void add_conjugates() {
    if (unpaired_.empty() || !is_real(*problem_.terms())) return;
    const CertifyOptions options{problem_.scaling, std::max(problem_.request->digits, 1),
                                 problem_.audience.stop};
    for (const auto& entry : std::exchange(unpaired_, {})) {
      const Point point = conjugate(entry.second);
      Landing landing;
      landing.certificate =
          verify::certify_keeping(*problem_.terms(), point.exact, options, landing.enclosure);
      if (landing.certificate.converges()) add(point, landing, false);
    }
    unpaired_.clear();
  }

  /// Whether every root is found and told to be wanted or not. By Bézout's theorem, the equations
  /// have no zeros in projective space beyond d₁⋯dₙ regular ones.
  bool complete() const { return static_cast<double>(settled_) == bezout_number(problem_.shape()); }

  const Findings& findings() const { return findings_; }

  /// The wanted ones: the real ones, those that may be, and the others, each by their coordinates.
  std::vector<Root> roots() && {
    std::vector<Root> sorted;
    for (auto& entry : wanted_) sorted.push_back(std::move(entry.second));
    return sorted;
  }

 private:
  /// Of the root, or with the `sign` −1 of its conjugate.
  static std::vector<double> order_of(const Root& root, double sign = 1) {
    std::vector<double> key{!root.certificate.real ? 1.0 : *root.certificate.real ? 0.0 : 2.0};
    bss::Float value(kDoubleBits);
    for (const Coordinate& x : root.certificate.root) {
      for (const std::string* part : {&x.re, &x.im}) {
        mpfr_set_str(value.get(), part->c_str(), 10, MPFR_RNDN);
        key.push_back(bss::Mpfr::to_double(value));
      }
      key.back() *= sign;
    }
    return key;
  }

  static Point conjugate(Point point) {
    for (std::size_t k = 0; k < point.exact.size(); ++k) {
      Rational& im = point.exact[k].im;
      if (im != 0) point.text[k][1].replace(0, im < 0 ? 1 : 0, im < 0 ? "" : "-");
      im = -im;
    }
    return point;
  }

  std::optional<std::size_t> add(Point point, Landing& landing, bool by_a_path) {
    if (landing.certificate.stopped) return std::nullopt;
    const std::size_t number = distinct_.size();
    if (const auto known = distinct_.add(*landing.enclosure))
      return *known < number ? known : std::nullopt;
    Root root{std::move(point), std::move(landing.certificate)};
    const Certificate& certificate = root.certificate;
    if (certificate.root.empty()) {
      settled_ += certificate.at_infinity || certificate.pole == true ? 1 : 0;
      return number;
    }
    const auto wanted = is_wanted(problem_.request->want, certificate);
    ++findings_.roots;
    findings_.off_the_paths += by_a_path ? 0 : 1;
    if (certificate.real != false) ++(certificate.real ? findings_.real : findings_.perhaps_real);
    ++(wanted ? settled_ : findings_.undecided);
    const std::vector<double> order = order_of(root);
    if (certificate.real == false && problem_.request->all) {
      if (!unpaired_.extract(order_of(root, -1))) unpaired_.emplace(order, root.point);
    }
    if (wanted == true) wanted_.emplace(order, std::move(root));
    return number;
  }

  const Problem& problem_;
  verify::DistinctRoots distinct_;
  std::size_t settled_ = 0;  // of those, the ones whose kind is proved
  // By their coordinates: the wanted roots, and those whose conjugate has not come.
  std::multimap<std::vector<double>, Root> wanted_;
  std::multimap<std::vector<double>, Point> unpaired_;
  Findings findings_;
};

}  // namespace smale17::detail
