#include "solver/verify/reference.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "solver/algebra/error.hpp"

using smale17::parse_shape;
using smale17::Shape;
using namespace smale17::reference;
using std::numbers::pi;
using std::numbers::sqrt2;
using Complex = std::complex<double>;

namespace {

doctest::Approx within(double value, double relative) {
  return doctest::Approx(value).epsilon(relative).scale(0);
}

/// Uniform Weyl coordinates in a cube.
Vector random_system(const Shape& shape, std::mt19937& random) {
  const auto part = [&] { return static_cast<double>(random()) * 0x1p-31 - 1; };
  Vector f = weyl_coordinates(shape, Vector(shape.N(), 1));
  for (auto& c : f) c = Complex{part(), part()} / c;
  return f;
}

/// The integrals by the midpoint rule, given μ and the speed as functions of t.
template <class Truth>
void check_path(const std::optional<RootPath>& path, double M, Truth truth) {
  REQUIRE(path);
  constexpr int kNodes = 200000;
  double I2 = 0, I3 = 0, length = 0;
  for (int k = 0; k < kNodes; ++k) {
    const auto [mu, speed] = truth((k + 0.5) / kNodes);
    I2 += mu * mu / kNodes;
    I3 += mu * mu * mu / kNodes;
    length += mu * speed / kNodes;
  }
  CHECK(path->I2 == within(I2, 2e-5));
  CHECK(path->I3 == within(I3, 2e-5));
  CHECK(path->length == within(length, 2e-5));
  CHECK(path->M == within(M, 2e-5));
}

}  // namespace

TEST_CASE("reference: norms, distances and condition numbers") {
  CHECK(weyl_coordinates(Shape({3}), {1, 3, 3, 1})[1].real() == within(std::sqrt(3), 1e-15));
  CHECK(spherical_distance({2, 0}, {1, 1e-20}) == within(1e-20, 1e-15));
  CHECK(spherical_distance({1e200, 0}, {-1e-200, 1e-200}) == within(0.75 * pi, 1e-15));
  CHECK(projective_distance({Complex(0, 2), 0}, {1, 1e-20}) == within(1e-20, 1e-15));
  CHECK(projective_distance({1, 0}, {-1, 1}) == within(pi / 4, 1e-15));
  CHECK(residual(Shape({2}), {-3, 0, 4}, {5, 0}) == within(0.6, 1e-15));
  CHECK(condition_number(Shape({1, 1}), {0, 3, 0, 0, 0, 4}, {2, 0, 0}) == within(5.0 / 3, 1e-14));
  CHECK(condition_number(Shape({4}), {-1, 0, 0, 0, 1}, {1, 1}) == within(sqrt2, 1e-14));
  CHECK(condition_number(Shape({2}), {0, 0, 1}, {1, 0}) == HUGE_VAL);
  CHECK_THROWS_AS(residual(Shape({2}), {1, 2}, {1, 0}), smale17::InputError);
  CHECK_THROWS_AS(projective_distance({0, 0}, {1, 0}), smale17::InputError);
}

TEST_CASE("reference: a linear form turns its root with it") {
  const auto path = follow(Shape({1}), {0, 3}, {1, 1e-3}, {-std::sin(2), std::cos(2)});
  check_path(path, 1, [](double) { return std::pair(1.0, 2 * sqrt2); });
  CHECK(path->d_S == within(2, 1e-15));
  CHECK(projective_distance(path->end, {std::cos(2), std::sin(2)}) < 1e-15);
}

TEST_CASE("reference: a path across a kink of the condition number") {
  // The system (x₁ cos s, x₂ sin s) keeps its root, and its singular values cross at π/4.
  const auto system = [](double s) { return Vector{0, std::cos(s), 0, 0, 0, std::sin(s)}; };
  check_path(
      follow(Shape({1, 1}), system(0.5), {1, 0, 0}, system(1.2)), 1 / std::cos(1.2), [](double t) {
        return std::pair(1 / std::min(std::cos(0.5 + 0.7 * t), std::sin(0.5 + 0.7 * t)), 0.7);
      });
}

TEST_CASE("reference: a path that grazes a double root") {
  for (const double gap : {0.5, 1e-2, 1e-4}) {
    // For x² − c: μ = √((1 + |c|²)/(2|c|)). The chord c = s + i·gap passes at the angle atan(s/k).
    const double k = std::hypot(1, gap), from = std::atan(1 / k), to = std::atan(-2 / k);
    const Complex start(1, gap), end(-2, gap);
    const auto path = follow(Shape({2}), {-start, 0, 1}, {1, std::sqrt(start)}, {-end, 0, 1});
    const double M = std::sqrt(std::max(k * k / gap, (5 + gap * gap) / std::abs(end)) / 2);
    check_path(path, M, [&](double t) {
      const double angle = from + t * (to - from);
      const double c = std::hypot(k * std::tan(angle), gap);
      const double root_speed = k / std::pow(std::cos(angle), 2) / (2 * std::sqrt(c) * (1 + c));
      return std::pair(std::sqrt((1 + c * c) / (2 * c)), (from - to) * std::hypot(1, root_speed));
    });
    CHECK(projective_distance(path->end, {1, std::sqrt(end)}) < 1e-14);
  }
}

TEST_CASE("reference: degenerate paths") {
  const Shape shape({2});
  CHECK_FALSE(follow(shape, {-1, 0, 1}, {1, 1}, {2, 0, 1}));   // through x²
  CHECK_FALSE(follow(shape, {-1, 0, 1}, {1, 1}, {0, 0, 1}));   // to x²
  CHECK_FALSE(follow(shape, {-1, 0, 1}, {1, 1}, {1, 0, -1}));  // to −g
  const auto still = follow(shape, {-4, 0, 1}, {1, 2}, {-8, 0, 2});
  REQUIRE(still);
  CHECK(still->I2 == within(17.0 / 8, 1e-12));
  CHECK(still->length == 0);
}

TEST_CASE("reference: paths carry all roots to all roots, and are the same backwards") {
  std::mt19937 random(3);
  for (const char* degrees : {"1,1,1", "5", "2,3", "2,2,2", "1,2,2,2"}) {
    const Shape shape = parse_shape(degrees);
    const Vector g = random_system(shape, random), f = random_system(shape, random);
    auto remaining = all_roots(shape, f).value();
    const auto starts = all_roots(shape, g).value();
    for (const Vector& eta : starts) {
      const RootPath forth = follow(shape, g, eta, f).value();
      const RootPath back = follow(shape, f, forth.end, g).value();
      CHECK(projective_distance(back.end, eta) < 1e-11);
      CHECK(back.I2 == within(forth.I2, 2e-5));
      CHECK(back.I3 == within(forth.I3, 2e-5));
      CHECK(back.M == within(forth.M, 2e-5));
      CHECK(back.length == within(forth.length, 2e-5));
      std::erase_if(remaining, [&](auto& z) { return projective_distance(z, forth.end) < 1e-11; });
    }
    CHECK(remaining.empty());
  }
}

TEST_CASE("reference: all roots") {
  std::mt19937 random(4);
  for (const auto& [degrees, count] :
       {std::pair("32", 32U), {"2,2,2,2,2", 32U}, {"4,5", 20U}, {"1", 1U}}) {
    const Shape shape = parse_shape(degrees);
    const Vector g = random_system(shape, random);
    const auto roots = all_roots(shape, g).value();
    CHECK(roots.size() == count);
    for (const Vector& z : roots) CHECK(residual(shape, g, z) < 1e-14);
  }
  CHECK_FALSE(all_roots(Shape({2}), {1, -6, 9}));
  CHECK_FALSE(all_roots(Shape({1, 1}), {1, 2, 3, 2, 4, 6}));
  CHECK_FALSE(all_roots(Shape({1, 1}), {1, 2, 3, 0, 0, 0}));
  const Shape large({100, 100});
  CHECK_THROWS_AS(all_roots(large, Vector(large.N(), 1)), smale17::InputError);
}
