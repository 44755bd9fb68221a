#include "solver/algorithm/dbp.hpp"
#include "solver/run/random.hpp"
#include "solver/study/audit/claims.hpp"

namespace smale17::detail {
namespace {

using bss::Mpfr;
using Plain = reference::Vector;

constexpr std::size_t kCoordinates = 8;  // of a point, in a test of uniformity

double value(const Real<Mpfr>& x) { return Mpfr::to_double(read_out(x)); }
Real<Mpfr> real(double x) { return bss::load<Mpfr>(Mpfr::from_double(x)); }

Plain plain(const Vector<Mpfr>& x) {
  Plain result;
  for (const auto& entry : x) result.emplace_back(value(entry.re), value(entry.im));
  return result;
}

double turns(std::complex<double> x) { return std::arg(x) / (2 * std::numbers::pi) + 0.5; }

/// For a uniform point of the sphere, these angles and these transforms of the squared moduli (each
/// one's share of what is left is Beta(1, coordinates after it)) are independent and uniform.
void observe_sphere(const Plain& u, std::vector<double>& angles, std::vector<double>& moduli) {
  double left = 1;
  for (std::size_t k = 0; k < std::min(u.size(), kCoordinates); ++k) {
    angles.push_back(turns(u[k]));
    if (k + 1 == u.size()) break;
    moduli.push_back(std::pow(std::max(1 - std::norm(u[k]) / left, 0.0), u.size() - 1 - k));
    left -= std::norm(u[k]);
  }
}

class Probes {
 public:
  Probes(const System& system, const Options& options, Observations& seen)
      : system_(system),
        shape_(system.shape),
        seen_(seen),
        random_(random_stream(Stream::audit, options.seed, options.index, shape_.N())),
        for_lemmas_(
            random_stream(Stream::audit, options.seed, options.index, kMaxSize + shape_.N())),
        parts_(options.variant ? *options.variant : Variant<Mpfr>()),
        bss_(shape_, Model::bss, parts_),
        ideal_(shape_, Model::ideal, parts_) {}

  void circle_and_sphere() {
    const double x = uniform(random_);
    const auto point = plain({taylor_circle(bss_.taylor, real(x))})[0];
    seen_["taylor.distance"] = {8 * static_cast<double>(shape_.N()) *
                                std::abs(point - std::polar(1.0, 2 * std::numbers::pi * x))};
    for (int k = 0; k < 4; ++k) taylor_density((k + x) / 4);
    observe_sphere(plain(draw(ideal_)), seen_["sibuya.angles"], seen_["sibuya.moduli"]);
    observe_sphere(plain(draw(bss_)), seen_["sibuya.taylor_angles"], seen_["sibuya.taylor_moduli"]);
  }

  void noise() {
    const Real<Mpfr> Q = load<Mpfr>(Rational(pow(Integer(shape_.N()), 4)));
    const auto [truncation, noise] = split(ideal_.input(system_), Q, Model::ideal);
    std::vector<double> x;
    for_each_part(truncation, [&](const Real<Mpfr>& part) { x.push_back(value(part)); });
    const auto face = std::ranges::max_element(x, {}, [](double a) { return std::abs(a); });
    // The first angle is the noise of the first coordinate off the face.
    const double mixed =
        turns(plain(sibuya(ideal_, noise))[0]) - x[face == x.begin() ? 1 : 0] / std::abs(*face);
    seen_["noise.independent"] = {mixed - std::floor(mixed)};
  }

  void start_pairs() {
    const auto N = static_cast<double>(shape_.N());
    const double nN = static_cast<double>(shape_.n()) * N;
    const auto pairs = static_cast<int>(std::clamp(5e4 / (N * N), 1.0, 16.0));
    std::array<double, 3> moments{};
    for (int k = 0; k < pairs; ++k) {
      const auto pair = start_pair(ideal_, draw(ideal_));
      if (!pair) throw bss::Fault("a random start pair is singular");
      const double mu = reference::condition_number(shape_, monomials(pair->g), plain(pair->eta));
      for (std::size_t p = 0; p < 3; ++p) moments[p] += std::pow(mu, p + 1) / pairs;
      if (k == 0) {
        law_of(*pair);
        probe_lemmas(shape_, monomials(pair->g), plain(pair->eta), for_lemmas_, seen_);
      }
      if (k < 4) condition_at(*pair, mu);
    }
    seen_["start_pair.mean_mu"] = {moments[0] / mu_moment(shape_, 1)};
    seen_["mu.second_moment"] = {moments[1] / nN};
    seen_["mu.third_moment"] = {moments[2] / std::pow(nN, 1.5)};
    if (const auto pair = start_pair(bss_, draw(bss_))) on_variety(*pair);
  }

 private:
  /// The angle θ(x) of a uniform x has the density 2π/θ′ against the uniform law, and Sibuya's map
  /// takes N such angles. A map that turns back has no such bound.
  void taylor_density(double x) {
    const double h = 0x1p-40;
    const Complex<Mpfr> turn = times_conj(taylor_circle(bss_.taylor, real(x) + real(h)),
                                          taylor_circle(bss_.taylor, real(x)));
    const double speed = value(turn.im) / h;
    seen_["taylor.density"].push_back(speed > 0 ? std::pow(2 * std::numbers::pi / speed, shape_.N())
                                                : INFINITY);
  }

  Vector<Mpfr> draw(const Machine<Mpfr>& machine) {
    std::vector<Real<Mpfr>> noise;
    for (std::size_t k = 1; k < 2 * shape_.N(); ++k) noise.push_back(real(uniform(random_)));
    return sibuya(machine, noise);
  }

  /// The polynomials that the machine means by these coordinates.
  Plain monomials(Vector<Mpfr> f) const {
    for (std::size_t k = 0; k < f.size(); ++k) f[k] = ideal_.weights[k] * f[k];
    return plain(f);
  }

  double machine_mu2(Model model, const Vector<Mpfr>& f, const Vector<Mpfr>& z) const {
    Real<Mpfr> mu2;
    Newton<Mpfr> newton(shape_, model, parts_.step());
    return newton.condition_squared(step_form(ideal_, f), z, mu2) ? value(mu2) : INFINITY;
  }

  void on_variety(const StartPair<Mpfr>& pair) {
    const Plain g = monomials(pair.g);
    double norm2 = 0;
    for (const auto x : reference::weyl_coordinates(shape_, g)) norm2 += std::norm(x);
    seen_["start_pair.on_variety"].push_back(
        std::max(std::abs(std::sqrt(norm2) - 1), reference::residual(shape_, g, plain(pair.eta))));
  }

  void law_of(const StartPair<Mpfr>& pair) {
    on_variety(pair);
    const Plain g = monomials(pair.g);
    auto& values = seen_["start_pair.uniform_system"];
    observe_sphere(reference::weyl_coordinates(shape_, g), values, values);

    const double tie_break = uniform(random_);
    if (shape_.D() == 1 || bezout_number(shape_) > 16) return;
    const auto roots = reference::all_roots(shape_, g);
    if (!roots) return;
    const auto distance = [&](const Plain& root) {
      return reference::projective_distance(root, plain(pair.eta));
    };
    const Plain own = std::ranges::min(*roots, {}, distance);
    // Both roots of a quadratic have one μ, so a little of |z₀| breaks that tie.
    const auto key = [&](const Plain& root) {
      Plain e0(root.size());
      e0[0] = 1;
      return reference::condition_number(shape_, g, root) +
             1e-3 * reference::projective_distance(root, e0);
    };
    const auto rank = std::count_if(roots->begin(), roots->end(),
                                    [&](const Plain& root) { return key(root) < key(own); });
    seen_["start_pair.uniform_root"] = {(static_cast<double>(rank) + tie_break) /
                                        bezout_number(shape_)};
  }

  /// A unit vector at an angle of nearly `angle` from x, at most.
  Vector<Mpfr> moved(Vector<Mpfr> x, double angle) {
    Vector<Mpfr> direction = draw(ideal_);
    direction.resize(x.size());
    normalise(direction);
    for (std::size_t k = 0; k < x.size(); ++k) x[k] += real(std::sin(angle)) * direction[k];
    normalise(x);
    return x;
  }

  void condition_at(const StartPair<Mpfr>& pair, double mu) {
    const double kahan = machine_mu2(Model::bss, pair.g, pair.eta);
    seen_["kahan.lower"].push_back(mu * mu / kahan);
    seen_["kahan.upper"].push_back(kahan / (mu * mu));
    seen_["kahan.value"].push_back(
        std::abs(kahan / reference::kahan_bound(shape_, monomials(pair.g), plain(pair.eta)) - 1));

    const double own = std::sqrt(machine_mu2(Model::ideal, pair.g, pair.eta));
    seen_["mu.value"].push_back(std::abs(own / mu - 1));
    const double reach = 1 / (7 * 4 * own * std::sqrt(shape_.D()));
    const Vector<Mpfr> system = moved(pair.g, reach);
    const double near =
        std::sqrt(machine_mu2(Model::ideal, system, moved(pair.eta, reach / shape_.D())));
    seen_["mu.lipschitz"].push_back(std::max(near / own, own / near));
  }

  const System& system_;
  const Shape& shape_;
  Observations& seen_;
  std::mt19937_64 random_, for_lemmas_;
  Variant<Mpfr> parts_;
  Machine<Mpfr> bss_, ideal_;
};

}  // namespace

void probe_parts(const System& system, const Options& options, Observations& seen) {
  const Mpfr::Precision precision(std::max(127, 100 + 2 * system.shape.D()));
  bss::Ledger waived;
  const bss::Account account(waived);
  Probes probes(system, options, seen);
  for (const auto probe : {&Probes::circle_and_sphere, &Probes::noise, &Probes::start_pairs}) {
    try {
      (probes.*probe)();
    } catch (const bss::Fault&) {
      seen["machine.faults"].push_back(1);
    }
  }
}

}  // namespace smale17::detail
