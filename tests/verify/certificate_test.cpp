#include <cmath>
#include <thread>

#include "bss/arithmetic/arb.hpp"
#include "tests/support/files.hpp"
#include "tests/verify/exact.hpp"

using smale17::InputError;
using smale17::Scaling;
using namespace test;

TEST_CASE("certificate: the listed solutions of katsura5" * needs_public_systems()) {
  const std::string bytes = smale17::read_bytes(public_system("phcpack/katsura5"));
  const auto f = smale17::parse_system(bytes);
  const auto points = smale17::parse_solutions(bytes, to_sparse(f));
  REQUIRE(points.size() == 32);
  for (const auto& z : points) {
    const auto c = smale17::certify(f, z, {Scaling::given, 20, {}});
    CHECK(c.proved);
    CHECK(c.bound < 1e-9);
    CHECK(c.root.size() == 6);
  }
}

TEST_CASE("certificate: a singular root is never certified") {
  for (const int e : {1, 3, 10, 19, 20, 40, 100, 400}) {
    CAPTURE(e);
    const Rational near = Rational(1, 3) + ten_to(-e);
    for (const auto& c : {certify({"9*x^2 - 6*x + 1"}, real_point({1, near})),
                          certify({"(3*x - 1)^3"}, real_point({1, near})),
                          certify({"x^2"}, real_point({1, ten_to(-e)})),
                          certify({"y - (3*x - 1)^2", "y"}, real_point({1, near, ten_to(-e)})),
                          certify({"x - y", "2*x - 2*y"}, real_point({1, near, near}))}) {
      CHECK_FALSE(c.proved);
      CHECK_FALSE(c.enclosed);
      CHECK_FALSE(c.reason.empty());
    }
  }
  CHECK_FALSE(certify({"9*x^2 - 6*x + 1"}, real_point({3, 1})).enclosed);
  CHECK_FALSE(certify({"x^2"}, real_point({1, 0})).enclosed);
}

TEST_CASE("certificate: a point that leads to no root is given up at the first precision") {
  const auto c = certify({"x^2 + 2"}, real_point({10, 3}));  // Real iterates stay real.
  CHECK_FALSE(c.enclosed);
  CHECK(c.bits == 128);
}

TEST_CASE("certificate: nearly double roots") {
  for (const int e : {20, 200, 1000, 5000}) {
    CAPTURE(e);
    // At x = 1 + δ: ‖f‖ = 2, ‖ζ‖ = √2 and ‖df‖ = 2√2 δ, so μ = √2/δ. Also d_P = |x − x′|/2.
    const std::vector<std::string> f{"(x-1)^2 - 1e-" + std::to_string(2 * e)};
    const auto near = certify(f, real_point({1, 1 + ten_to(-e) * Rational(101, 100)}));
    CHECK(near.proved);
    CHECK(near.bound >= 0.02 * (1 - 1e-15));
    CHECK(near.bound <= 0.0201);
    CHECK(near.log10_mu == doctest::Approx(e + std::log10(2) / 2).epsilon(1e-6));
    CHECK_FALSE(certify(f, real_point({1, 1 + ten_to(-e) * Rational(6, 5)})).proved);
    CHECK_FALSE(certify(f, real_point({1, 1})).proved);
  }
}

TEST_CASE("certificate: an exact root has the floor as its bound") {
  for (const auto& c :
       {certify({"x^2 - 4"}, real_point({1, 2})), certify({"9*x^2 - 1"}, real_point({3, 1}))}) {
    CHECK(c.proved);
    CHECK(c.bound < 1e-300);
  }
}

TEST_CASE("certificate: the scale of an equation matters only as given") {
  const std::vector<std::string> f{"1e100000*x - 1e100000", "1e-100000*y - 1e-100000"};
  const ExactPoint z = real_point({1000, 1001, 1000});
  const auto given = certify(f, z), unit = certify(f, z, 0, Scaling::unit_equations);
  CHECK(given.enclosed);
  CHECK_FALSE(given.proved);
  CHECK(given.log10_mu == doctest::Approx(200000).epsilon(1e-6));
  CHECK(unit.proved);
  CHECK(unit.mu >= 2);  // The Gram matrix of the unit rows has the eigenvalues 1/2 and 3/2.
  CHECK(unit.mu <= 2.01);
}

TEST_CASE("certificate: degree 1000") {
  // At (1,1): μ = √2 · √1000 · 2^(999/2) / (1000 √2), and d_P = |x − 1|/2.
  const auto c = certify({"x^1000 - 1"}, real_point({1, 1 + ten_to(-155)}), 30);
  const double truth = 1000 * std::pow(2, 499.5) * 0.5e-155;
  CHECK(c.bound >= truth);
  CHECK(c.bound <= 1.01 * truth);
  CHECK(c.root.at(0).re == "1." + std::string(29, '0'));
}

TEST_CASE("certificate: 140 linear equations") {
  std::mt19937 random(2);
  const Planted p(smale17::Shape(std::vector<int>(140, 1)), random);
  ExactPoint z = p.zeta;
  z[0].im = ten_to(-9);
  const auto c = smale17::certify(p.f, z, {Scaling::given, 60, {}});
  CHECK(c.proved);
  CHECK(bool(smale17::parse_decimal(c.root.at(139).im) == p.zeta[140].im));
}

TEST_CASE("certificate: bad input") {
  CHECK_THROWS_AS(certify({"x - 1"}, real_point({0, 0})), InputError);
  CHECK_THROWS_AS(certify({"x - 1"}, real_point({1})), InputError);
  CHECK_THROWS_AS(certify({"x - 1"}, real_point({1, 1, 1})), InputError);
  CHECK_THROWS_AS(certify({"x - 1"}, real_point({1, 1}), -1), InputError);
  CHECK_THROWS_AS(certify({"x - 1"}, real_point({1, 1}), 100001), InputError);
}

TEST_CASE("certificate: a stop at any poll leaves no digits, and only what is proved") {
  const auto f = smale17::parse_equations({"x^2 - 2"});
  const ExactPoint z = real_point({100, 141});
  const auto whole = smale17::certify(f, z, {Scaling::given, 100, {}});
  int allowed = 0;
  for (;; ++allowed) {
    int polls = 0;
    const auto c = smale17::certify(f, z, {Scaling::given, 100, [&] { return ++polls > allowed; }});
    if (!c.stopped) break;
    CHECK(polls == allowed + 1);
    CHECK(c.root.empty());
    CHECK(c.reason.starts_with("stopped"));
    CHECK(c.bound == (c.proved ? whole.bound : HUGE_VAL));
  }
  CHECK(allowed > 10);
}

TEST_CASE("certificate: threads at different precisions do not disturb each other") {
  const auto f = smale17::parse_equations({"x^2 - 2*y - i", "x - y - 1"});
  const ExactPoint z{
      {1, 0}, {Rational(29, 20), Rational(11, 10)}, {Rational(9, 20), Rational(11, 10)}};
  const auto run = [&](int digits) { return smale17::certify(f, z, {Scaling::given, digits, {}}); };
  std::vector<smale17::Certificate> results(4);
  std::vector<std::thread> threads(4);
  for (int k = 0; k < 4; ++k) {
    threads[k] = std::thread([&, k] {
      for (int repeat = 0; repeat < 30; ++repeat) results[k] = run(10 + 500 * k);
      flint_cleanup();
    });
  }
  for (auto& thread : threads) thread.join();
  for (int k = 0; k < 4; ++k) CHECK(results[k].root.at(0).re == run(10 + 500 * k).root.at(0).re);
}
