// The certificate's bound against a value found without balls: μ from singular values in doubles,
// and the distance to a planted root in exact arithmetic.
#include <cmath>

#include "solver/verify/certificate.hpp"
#include "solver/verify/reference.hpp"
#include "tests/verify/exact.hpp"

using smale17::convergence_ratio;
using smale17::parse_equations;
using smale17::parse_shape;
using smale17::Scaling;
using namespace test;
namespace reference = smale17::reference;

namespace {

reference::Vector rounded(const std::vector<ExactComplex>& x) {
  reference::Vector result;
  for (const auto& c : x) result.emplace_back(c.re.convert_to<double>(), c.im.convert_to<double>());
  return result;
}

/// D^{3/2} μ(f,ζ).
double true_factor(const Planted& p, Scaling scaling) {
  const auto& shape = p.f.shape;
  auto f = rounded(p.f.coefficients);
  const auto weyl = reference::weyl_coordinates(shape, f);
  for (std::size_t i = 0; scaling == Scaling::unit_equations && i < shape.n(); ++i) {
    double square = 0;
    for (auto m = shape.offset(i); m < shape.offset(i + 1); ++m) square += std::norm(weyl[m]);
    for (auto m = shape.offset(i); m < shape.offset(i + 1); ++m) f[m] /= std::sqrt(square);
  }
  return std::pow(shape.D(), 1.5) * reference::condition_number(shape, f, rounded(p.zeta));
}

/// A point at that distance from ζ, in a random direction and at a random scale.
ExactPoint placed(const ExactPoint& zeta, double distance, std::mt19937& random) {
  ExactPoint v;
  ExactComplex inner;
  Rational zeta_squared, v_squared;
  for (const auto& c : zeta) {
    v.push_back(random_complex(random));
    const ExactComplex term = times({c.re, -c.im}, v.back());
    inner = {inner.re + term.re, inner.im + term.im};
    zeta_squared += squared(c);
  }
  for (std::size_t k = 0; k < v.size(); ++k) {
    const ExactComplex along = times(inner, zeta[k]);
    v[k] = {v[k].re - along.re / zeta_squared, v[k].im - along.im / zeta_squared};
    v_squared += squared(v[k]);
  }
  const Rational s(std::tan(distance) *
                   std::sqrt(Rational(zeta_squared / v_squared).convert_to<double>()));
  const ExactComplex scale =
      times(random_complex(random), {ten_to(static_cast<int>(random() % 1001) - 500), 0});
  for (std::size_t k = 0; k < v.size(); ++k) {
    v[k] = times(scale, {zeta[k].re + s * v[k].re, zeta[k].im + s * v[k].im});
  }
  return v;
}

}  // namespace

TEST_CASE("bound: never below the true value, nor 1% above, and proved just up to 1/3") {
  std::mt19937 random(5);
  for (const char* degrees : {"1", "2", "3", "12", "40", "1,1", "2,2", "1,4", "5,3", "2,2,2",
                              "3,1,2", "2,2,2,2,2", "1,1,1,1,1,1,1,1"}) {
    for (int sample = 0; sample < 12; ++sample) {
      const Planted p(parse_shape(degrees), random);
      const Scaling scaling = sample % 2 == 0 ? Scaling::given : Scaling::unit_equations;
      const double factor = true_factor(p, scaling);
      const double tiny = std::pow(10, -static_cast<double>(random() % 28000) / 100 - 1);
      for (const double truth : {tiny, 1e-6, 0.01, 0.2, 0.33, 0.3334, 0.34, 0.6}) {
        INFO(std::string(degrees), ", sample ", sample, ", true value ", truth);
        const auto c =
            smale17::certify(p.f, placed(p.zeta, truth / factor, random), {scaling, 0, {}});
        CHECK(c.proved == (truth < 1.0 / 3));
        CHECK(c.bound >= truth);
        CHECK(c.bound <= 1.01 * truth);
        CHECK(c.mu * std::pow(p.f.shape.D(), 1.5) >= factor);
        CHECK(c.mu * std::pow(p.f.shape.D(), 1.5) <= 1.01 * factor);
      }
    }
  }
}

TEST_CASE("bound: tight when all singular values are equal") {
  for (const std::size_t n : {2, 30}) {  // The system x₁, …, xₙ has μ = √n.
    smale17::System f{smale17::Shape(std::vector<int>(n, 1)), ExactPoint(n * (n + 1)), {}};
    for (std::size_t i = 0; i < n; ++i) f.coefficients[f.shape.offset(i) + i + 1].re = 1;
    ExactPoint z(n + 1);
    z[0].re = 1;
    const double mu = smale17::certify(f, z).mu;
    CHECK(mu >= std::sqrt(n));
    CHECK(mu <= 1.005 * std::sqrt(n));
  }
}

TEST_CASE("convergence: Theorem 2 holds at the edge of its hypothesis") {
  std::mt19937 random(6);
  for (const char* degrees : {"1", "2", "6", "2,2", "1,2,3"}) {
    for (const double value : {0.33, 1e-3, 1e-60}) {
      const Planted p(parse_shape(degrees), random);
      const auto z = placed(p.zeta, value / true_factor(p, Scaling::given), random);
      CHECK(convergence_ratio(p.f, z, 8).value() <= 3 * value + 1e-15);
    }
  }
}

TEST_CASE("convergence: the ratio in closed form") {
  // For x₀x₁, Newton's operator sends (1, x) to (1, −x³).
  const smale17::System f{smale17::Shape({2}), real_point({0, 1, 0}), {"x"}};
  for (const double x : {0.01, 0.5, 0.9}) {
    double worst = 0;
    for (int k = 1; k <= 4; ++k) {
      const double allowed = std::pow(2, 1 - std::pow(2, k)) * std::atan(x);
      worst = std::max(worst, std::atan(std::pow(x, std::pow(3, k))) / allowed);
    }
    CHECK(convergence_ratio(f, real_point({1, Rational(x)})).value() ==
          doctest::Approx(worst).epsilon(1e-6).scale(0));
    CHECK((worst > 1) == (x == 0.9));
  }
}

TEST_CASE("convergence: an exact root, a double root and bad input") {
  const auto f = parse_equations({"9*x^2 - 1"});
  CHECK(convergence_ratio(f, real_point({3, 1})).value() == 0);
  CHECK_FALSE(convergence_ratio(parse_equations({"(x - 1)^2"}), real_point({100, 101})));
  CHECK_THROWS_AS(convergence_ratio(f, real_point({3, 1}), 0), smale17::InputError);
  CHECK_THROWS_AS(convergence_ratio(f, real_point({0, 0})), smale17::InputError);
}

TEST_CASE("bound: two nearly equal lines") {
  for (const int e : {10, 30, 38, 39, 77, 1000}) {
    CAPTURE(e);
    // With rows (1, −1) and (1, −1 − δ): ‖f‖ ≈ 2 and the least singular value is about δ/2.
    const std::vector<std::string> f{"x - y", "x - y - y/3*1e-" + std::to_string(e)};
    const auto c = certify(f, real_point({1, ten_to(-e) / 40, 0}));
    CHECK(c.bound >= 0.3);
    CHECK(c.bound <= 0.303);
    CHECK_FALSE(certify(f, real_point({1, 0, ten_to(-e) / 35})).proved);
  }
}
