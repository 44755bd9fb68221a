// Proposition 5 and Lemmas 6, 15 and 16, each tried at the edge of its hypothesis. These are facts
// about roots and not about a program, so only the reference values enter.

#include "solver/run/random.hpp"
#include "solver/study/audit/claims.hpp"

namespace smale17::detail {
namespace {

using Plain = reference::Vector;
using reference::combination;
using reference::projective_distance;

double factor_between(double a, double b) { return std::max(a / b, b / a); }

Plain unit(const Plain& x) { return reference::unit(x, x.size()); }

/// The unit vector at `angle` from the unit vector x, in the part of `direction` that is orthogonal
/// to ℂx. Both d_S and d_P are then that angle, up to π/2.
Plain turned(const Plain& x, const Plain& direction, double angle) {
  const Plain across = unit(combination(1, direction, -reference::inner(x, direction), x));
  return combination(std::cos(angle), x, std::sin(angle), across);
}

class Lemmas {
 public:
  Lemmas(const Shape& shape, std::mt19937_64& random, Observations& seen,
         const Hypotheses& hypotheses)
      : shape_(shape),
        D_3_2_(std::pow(shape.D(), 1.5)),
        inverse_weights_(reference::weyl_coordinates(shape, Plain(shape.N(), 1))),
        random_(random),
        seen_(seen),
        given_(hypotheses) {}

  /// The root of g to which Newton's iteration takes z, where μ is about `mu`.
  std::optional<Plain> root(const Plain& g, const Plain& z, double mu) const {
    return reference::correct(shape_, g, unit(z), 1e-4 / (D_3_2_ * mu), 50);
  }

  double mu(const Plain& f, const Plain& z) const { return given_.mu(shape_, f, z); }

  void proposition_5(const Plain& f, const Plain& zeta) {
    const double before = mu(f, zeta);
    const double angle = given_.nearby_root / (D_3_2_ * before * before);
    const Plain g = perturbed(f, zeta, angle);
    const auto eta = root(g, zeta, before);
    const double distance = eta ? projective_distance(zeta, *eta) : INFINITY;
    const double after = eta ? mu(g, *eta) : INFINITY;
    seen_["nearby_root.distance"].push_back(distance / (before * angle));
    seen_["nearby_root.mu"].push_back(factor_between(before, after));
    seen_["nearby_root.approximate"].push_back(D_3_2_ * std::max(before, after) * distance);
  }

  void lemma_6(const Plain& f, const Plain& zeta) {
    // μ(f,z) is within 2% of μ(f,ζ) nearly always.
    const double offset = 0.98 * given_.A / (D_3_2_ * mu(f, zeta));
    const Plain z = turned(zeta, gaussian(zeta.size()), offset);
    const double mu_z = mu(f, z);
    if (D_3_2_ * mu_z * offset > given_.A) return;

    const Plain far = perturbed(f, zeta, given_.B_prime / (D_3_2_ * mu_z * mu_z));
    const auto eta = root(far, z, mu_z);
    const double after = eta ? mu(far, *eta) : INFINITY;
    seen_["step.mu"].push_back(factor_between(mu_z, after));
    seen_["step.distance"].push_back(eta ? D_3_2_ * after * projective_distance(z, *eta) : after);

    const Plain near = perturbed(f, zeta, given_.B / (D_3_2_ * mu_z * mu_z));
    const auto next = reference::correct(shape_, near, z, INFINITY, 1);
    const auto limit = root(near, z, mu_z);
    seen_["step.newton"].push_back(
        next && limit ? D_3_2_ * mu(near, *next) * projective_distance(*next, *limit) : INFINITY);
  }

  void lemma_15(const Plain& g) {
    // Two arcs part most where they are long, and where f′ lies beyond f.
    const Plain start = weyl(g);
    const double length = given_.arc * (1 - std::pow(uniform(random_), 3));
    const Plain end = turned(start, gaussian(shape_.N()), length);
    const Plain beyond = combination(-uniform(random_), start, 1, unit(gaussian(shape_.N())));
    const Plain f = system(end);
    const Plain f_prime = system(turned(end, beyond, 1e-3 + 1.5 * uniform(random_)));
    const double t = uniform(random_);
    seen_["arc.distance"].push_back(
        d_S(shape_, geodesic(shape_, g, f, t), geodesic(shape_, g, f_prime, t)) /
        d_S(shape_, f, f_prime));
  }

  void lemma_16(const Plain& g, const Plain& eta) {
    const double length = std::numbers::pi / 2 * (1 - uniform(random_));
    const Plain f = system(turned(weyl(g), gaussian(shape_.N()), length));
    const double t = std::sqrt(uniform(random_));  // the paths part as t grows
    const Plain f_t = geodesic(shape_, g, f, t);
    const auto first = reference::follow(shape_, g, eta, f_t);
    const auto rest = first ? reference::follow(shape_, f_t, first->end, f) : std::nullopt;
    if (!rest) return;
    const double M = std::max(first->M, rest->M);
    const Plain f_prime = perturbed(f, first->end, given_.nearby_path / (D_3_2_ * M * M));
    const Plain f_prime_t = geodesic(shape_, g, f_prime, t);
    const auto other = reference::follow(shape_, g, eta, f_prime_t);
    if (!other) return;
    const double mu_t = mu(f_t, first->end);
    seen_["nearby_path.mu"].push_back(factor_between(mu_t, mu(f_prime_t, other->end)));
    seen_["nearby_path.distance"].push_back(D_3_2_ * mu_t *
                                            projective_distance(first->end, other->end));
  }

 private:
  Plain gaussian(std::size_t size) {
    Plain x(size);
    for (auto& entry : x) {
      const double modulus = std::sqrt(-std::log1p(-uniform(random_)));
      entry = std::polar(modulus, 2 * std::numbers::pi * uniform(random_));
    }
    return x;
  }

  Plain weyl(const Plain& f) const { return unit(reference::weyl_coordinates(shape_, f)); }

  Plain system(Plain coordinates) const {
    for (std::size_t k = 0; k < shape_.N(); ++k) coordinates[k] /= inverse_weights_[k];
    return coordinates;
  }

  /// A system at `angle` from f. A random direction would hardly move the root ζ, so one is mixed
  /// with (uᵢ ⟨x,ζ⟩^dᵢ), which moves it most.
  Plain perturbed(const Plain& f, const Plain& zeta, double angle) {
    const Plain u = gaussian(shape_.n());
    Plain aimed;
    for (std::size_t i = 0; i < shape_.n(); ++i) {
      for (std::size_t m = 0; m < shape_.size(i); ++m) {
        std::complex<double> entry = u[i] / inverse_weights_[shape_.offset(i) + m];
        const std::vector<int> exponents = shape_.exponents(m, shape_.degree(i));
        for (std::size_t k = 0; k < zeta.size(); ++k) {
          if (exponents[k] > 0) entry *= std::pow(std::conj(zeta[k]), exponents[k]);
        }
        aimed.push_back(entry);
      }
    }
    const double mix = std::numbers::pi / 2 * uniform(random_);
    const Plain direction =
        combination(std::cos(mix), unit(aimed), std::sin(mix), unit(gaussian(shape_.N())));
    return system(turned(weyl(f), direction, angle));
  }

  const Shape& shape_;
  double D_3_2_;
  Plain inverse_weights_;
  std::mt19937_64& random_;
  Observations& seen_;
  const Hypotheses& given_;
};

}  // namespace

double d_S(const Shape& shape, const Plain& f, const Plain& g) {
  return reference::spherical_distance(reference::weyl_coordinates(shape, f),
                                       reference::weyl_coordinates(shape, g));
}

Plain geodesic(const Shape& shape, const Plain& g, const Plain& f, double t) {
  const double alpha = d_S(shape, f, g);
  if (alpha == 0) return reference::unit_system(shape, g);
  return combination(std::sin((1 - t) * alpha) / std::sin(alpha), reference::unit_system(shape, g),
                     std::sin(t * alpha) / std::sin(alpha), reference::unit_system(shape, f));
}

void probe_lemmas(const Shape& shape, const Plain& g, const Plain& eta, std::mt19937_64 random,
                  Observations& seen, const Hypotheses& hypotheses) {
  constexpr int kTries = 8;  // which together cost less than the paths of Lemma 16
  Lemmas lemmas(shape, random, seen, hypotheses);
  const auto zeta = lemmas.root(g, eta, lemmas.mu(g, eta));
  if (!zeta || !reference::resolvable(shape, 10 * lemmas.mu(g, *zeta))) return;
  for (int k = 0; k < kTries; ++k) {
    lemmas.proposition_5(g, *zeta);
    lemmas.lemma_6(g, *zeta);
    lemmas.lemma_15(g);
  }
  lemmas.lemma_16(g, *zeta);
}

}  // namespace smale17::detail
