#include <doctest/doctest.h>

#include <fstream>
#include <nlohmann/json.hpp>
#include <numbers>

#include "solver/io/read.hpp"
#include "solver/verify/certificate.hpp"
#include "tests/algorithm/samples.hpp"
#include "tests/support/files.hpp"

using namespace smale17;
using bss::Double;
using bss::Mpfr;
using plain::out;

namespace {

constexpr std::array kModels{Model::bss, Model::ideal};
constexpr std::array kTrackers{Tracker::paper, Tracker::condition};
constexpr std::array kShapes{"1", "2", "9", "1,1", "2,2", "5,3", "1,3,2", "1,1,1,4", "2,2,2,2,2"};
constexpr long double kTwoPi = 2 * std::numbers::pi_v<long double>;

doctest::Approx near(long double x, double tolerance = 1e-11) {
  return doctest::Approx(static_cast<double>(x)).epsilon(tolerance).scale(0);
}

nlohmann::json reference(const std::string& name) {
  return nlohmann::json::parse(std::ifstream(test::data("reference/" + name)));
}

/// The distance of x from a list of strings "re im".
double distance(Vector<Mpfr> x, const nlohmann::json& listed) {
  REQUIRE(x.size() == listed.size());
  for (std::size_t k = 0; k < x.size(); ++k) {
    const std::string text = listed[k];
    const std::size_t space = text.find(' ');
    x[k] -= {load<Mpfr>(parse_decimal(text.substr(0, space))),
             load<Mpfr>(parse_decimal(text.substr(space + 1)))};
  }
  return out(sqrt(norm_squared(x)));
}

bool certified(const System& f, const Outcome<Double>& outcome) {
  if (!outcome.z) return false;
  ExactPoint z;
  for (const auto& entry : *outcome.z) z.push_back({out(entry.re), out(entry.im)});
  return certify(f, z).proved;
}

/// ‖A⁻¹ diag(√d₁,…,√dₙ)‖², or with a last column of 1 if `bordered`.
double inverse_norm_squared(const Shape& shape, const plain::Matrix& a, bool bordered) {
  std::vector<long double> scales;
  for (const int d : shape.degrees()) scales.push_back(std::sqrt(static_cast<long double>(d)));
  if (bordered) scales.push_back(1);
  return plain::largest_eigenvalue(plain::gram(plain::inverse_columns(a, scales)));
}

/// The start system at x, from its definition: u′(R⁻¹x) + Ψ(x), where R turns e₀ to ζ.
plain::Vector start_system_at(const Shape& shape, plain::Vector u, const plain::Vector& zeta,
                              const plain::Vector& x) {
  const std::size_t n = shape.n();
  plain::Matrix rotation(n + 1, plain::Vector(n + 1));
  for (std::size_t i = 0; i <= n; ++i) {
    rotation[i][0] = zeta[i];
    for (std::size_t j = 1; j <= n; ++j) {
      rotation[i][j] = (i == j ? 1.0L : 0.0L) -
                       (i == 0 ? 1.0L : zeta[i] / (1.0L + zeta[0])) * std::conj(zeta[j]);
    }
  }
  plain::Vector psi(n);
  for (std::size_t i = 0; i < n; ++i) {
    plain::Number* row = &u[shape.offset(i)];
    psi[i] = row[0] * x[n];
    for (std::size_t j = 0; j < n; ++j) psi[i] += row[j + 1] * x[j];
    psi[i] *= std::sqrt(static_cast<long double>(shape.degree(i))) *
              std::pow(plain::dot(x, zeta), shape.degree(i) - 1);
    std::fill_n(row, n + 1, 0);
  }
  plain::Vector value = plain::evaluate(shape, u, plain::solve(rotation, x)).value;
  for (std::size_t i = 0; i < n; ++i) value[i] += psi[i];
  return value;
}

/// A system and a start pair for it.
struct Problem {
  Problem(const char* degrees, Model model, std::uint64_t seed)
      : random(seed),
        system(test::random_system(random, parse_shape(degrees))),
        machine(system.shape, model),
        f(machine.input(system)),
        pair(start_pair(machine, test::random_unit(random, f.size())).value()) {}

  std::mt19937_64 random;
  System system;
  Machine<Double> machine;
  Vector<Double> f;
  StartPair<Double> pair;
};

}  // namespace

TEST_CASE("the Taylor degree is the least m ≥ 13 with (2π)^m/m! ≤ 1/(8N)") {
  for (std::size_t N = 2; N <= kMaxSize; N += 1 + N / 7) {
    std::size_t m = 13;
    while (std::pow(kTwoPi, m) / std::tgamma(m + 1.0L) * 8 * N > 1) ++m;
    CHECK(taylor_degree<Double>(N) == m);
  }
}

TEST_CASE("the Taylor map is the series of (exp(2iπx) − 1)/(x − 1), and tends to the circle") {
  // Dividing by x − 1 takes minus the partial sums of the numerator's series.
  const auto u = taylor_coefficients<Double>(45);
  plain::Number term = 1;
  plain::Number sum = 0;
  for (std::size_t k = 0; k < u.size(); ++k) {
    CHECK(std::abs(out(u[k]) + sum) < 1e-12);
    term *= plain::Number(0, kTwoPi / (k + 1));
    sum += term;
  }

  // What is cut off is at most twice the tail of the exponential series.
  std::mt19937_64 random(1);
  for (const std::size_t m : {18, 20, 23, 30}) {
    const auto cut = taylor_coefficients<Double>(m);
    const long double error = 4 * std::pow(kTwoPi, m + 1) / std::tgamma(m + 2.0L);
    for (int trial = 0; trial < 200; ++trial) {
      const double x = trial < 2 ? trial : plain::uniform(random);
      const plain::Number point = out(taylor_circle(cut, bss::load<Double>(x)));
      CHECK(std::abs(std::abs(point) - 1) < 1e-15);
      CHECK(std::abs(point - std::polar(1.0L, kTwoPi * x)) < error * std::pow(x, m + 1) + 1e-13);
    }
  }
}

TEST_CASE("Sibuya's map has the noise for angles and its gaps for squared moduli") {
  std::mt19937_64 random(2);
  for (const char* name : kShapes) {
    const Shape shape = parse_shape(name);
    const std::size_t N = shape.N();
    const auto noise = test::random_noise<Double>(random, shape);
    std::vector<long double> cuts{0, 1};
    for (std::size_t k = N; k < noise.size(); ++k) cuts.push_back(out(noise[k]));
    std::sort(cuts.begin(), cuts.end());
    plain::Vector expected;
    for (std::size_t k = 0; k < N; ++k) {
      expected.push_back(std::polar(std::sqrt(cuts[k + 1] - cuts[k]), kTwoPi * out(noise[k])));
    }
    for (const Model model : kModels) {
      const plain::Vector point = out(sibuya(Machine<Double>(shape, model), noise));
      CHECK(plain::norm(point) == near(1, 1e-14));
      CHECK(plain::distance(point, expected) < (model == Model::ideal ? 1e-14 : 1.0 / (8.0 * N)));
    }
  }
}

TEST_CASE("the truncation and the noise are those of exact rationals") {
  const Mpfr::Precision precision(200);
  std::mt19937_64 random(3);
  for (const long Q : {4L, 81L, 20736L, 110075314176L}) {
    for (const std::size_t N : {2, 3, 12, 40}) {
      const plain::Vector u = out(test::random_unit(random, N));
      Vector<Mpfr> loaded;
      std::vector<Rational> x;
      for (const plain::Number& entry : u) {
        x.emplace_back(static_cast<double>(entry.real()));
        x.emplace_back(static_cast<double>(entry.imag()));
        loaded.push_back({load<Mpfr>(x[x.size() - 2]), load<Mpfr>(x.back())});
      }
      const auto face = std::max_element(
          x.begin(), x.end(), [](const auto& a, const auto& b) { return a * a < b * b; });
      std::vector<long double> floors;
      std::vector<double> noise;
      for (auto k = x.begin(); k != x.end(); ++k) {
        const Rational y = Q * *k / abs(*face);
        Integer floor = numerator(y) / denominator(y);
        if (y < Rational(floor)) --floor;
        floors.push_back(floor.convert_to<long>());
        if (k != face) noise.push_back(Rational(y - Rational(floor)).convert_to<double>());
      }
      plain::Vector expected;
      for (std::size_t k = 0; k < N; ++k) expected.emplace_back(floors[2 * k], floors[2 * k + 1]);

      for (const Model model : kModels) {
        const Split<Mpfr> parts = split(loaded, Real<Mpfr>(Q), model);
        CHECK(plain::distance(out(parts.truncation), plain::unit(expected)) < 1e-15);
        CHECK(2 * std::asin(plain::distance(out(parts.truncation), u) / 2) <= 3 * std::sqrt(N) / Q);
        REQUIRE(parts.noise.size() == noise.size());
        for (std::size_t k = 0; k < noise.size(); ++k) {
          CHECK(out(parts.noise[k]) == near(noise[k], 1e-15));
        }
      }
    }
  }
}

TEST_CASE("the face is the first largest coordinate, and an exact tie overrides the rounding") {
  const Vector<Double> u{{1, -3}, {3, 2}};
  const Ties<Double> ties = [](std::size_t k, std::size_t face) {
    CHECK(face == 1);
    return k == 3 ? std::optional<Real<Double>>(7) : std::nullopt;
  };
  const Split<Double> parts = split(u, Real<Double>(12), Model::bss, ties);
  CHECK(plain::distance(out(parts.truncation), plain::unit({{4, -12}, {12, 7}})) < 1e-15);
}

TEST_CASE("the start pair is the one defined, of norm 1, with g(η) = 0") {
  std::mt19937_64 random(4);
  for (const char* name : kShapes) {
    const Shape shape = parse_shape(name);
    CAPTURE(shape.name());
    const Machine<Double> machine(shape, Model::bss);
    for (int trial = 0; trial < 10; ++trial) {
      const Vector<Double> u = test::random_unit(random, shape.N());
      const StartPair<Double> pair = start_pair(machine, u).value();
      const plain::Vector g = out(pair.g);
      const plain::Vector eta = out(pair.eta);
      CHECK(plain::norm(g) == near(1, 1e-13));
      CHECK(plain::norm(eta) == near(1, 1e-14));
      CHECK(eta[0].real() > 0);
      CHECK(eta[0].imag() == 0);
      CHECK(plain::norm(plain::evaluate(shape, g, eta).value) < 1e-13);
      const plain::Vector x = plain::unit(plain::random_vector(random, eta.size()));
      CHECK(plain::distance(plain::evaluate(shape, g, x).value,
                            start_system_at(shape, out(u), eta, x)) < 1e-13);
    }
  }
}

TEST_CASE("a singular matrix gives no start pair, and no fault") {
  const Machine<Double> machine(Shape({2, 2}), Model::bss);
  Vector<Double> u(machine.shape.N());
  u.back().re = 1;
  CHECK_FALSE(start_pair(machine, u).has_value());
  CHECK_FALSE(bp(machine, u, std::vector<Real<Double>>(2 * u.size() - 1)).z.has_value());
}

TEST_CASE("the worked round is repeated value by value") {
  const Mpfr::Precision precision(256);
  const nlohmann::json worked = reference("worked-round.json");
  const System system = read_system(test::data("reference/dense-2-2.txt"));
  const Machine<Mpfr> machine(system.shape, Model::bss);
  const Vector<Mpfr> f = machine.input(system);
  const auto round = start_round(machine, f, load<Mpfr>(Rational(worked["Q"].get<std::string>())));
  REQUIRE(round.pair.has_value());
  Vector<Mpfr> g = round.pair->g;
  for (Complex<Mpfr>& entry : g) entry = Real<Mpfr>(worked["sign"].get<int>()) * entry;

  CHECK(machine.taylor.size() == worked["taylor_degree"].get<std::size_t>() + 1);
  CHECK(distance(f, worked["f"]) < 1e-38);
  CHECK(distance(round.parts.truncation, worked["truncation"]) < 1e-38);
  CHECK(distance(sibuya(machine, round.parts.noise), worked["fractional_part"]) < 1e-38);
  CHECK(distance(g, worked["g_before_sign"]) < 1e-38);
  CHECK(distance(round.pair->eta, worked["zeta"]) < 1e-38);
  for (const Model model : kModels) {
    Real<Mpfr> mu2;
    Newton<Mpfr>(system.shape, model)
        .condition_squared(step_form(machine, g), round.pair->eta, mu2);
    const char* key = model == Model::bss ? "start_mu_squared_kahan" : "start_mu_squared_exact";
    CHECK(out(mu2) == near(worked[key].get<double>()));
  }
}

TEST_CASE("Newton's operator, μ and χ₁χ₂ are those of the bordered matrix") {
  std::mt19937_64 random(5);
  for (const char* name : kShapes) {
    const Shape shape = parse_shape(name);
    CAPTURE(shape.name());
    for (int trial = 0; trial < 8; ++trial) {
      const Model model = kModels[trial % 2];
      const Machine<Double> machine(shape, model);
      const Vector<Double> h = test::random_unit(random, shape.N());
      const Vector<Double> tangent = test::random_unit(random, shape.N());
      Vector<Double> z = test::random_unit(random, shape.n() + 1);

      plain::Jet jet = plain::evaluate(shape, out(h), out(z));
      const plain::Matrix a = plain::bordered(jet.jacobian, out(z));
      jet.value.emplace_back();
      plain::Vector next = plain::solve(a, jet.value);
      for (std::size_t k = 0; k < z.size(); ++k) next[k] = out(z[k]) - next[k];
      plain::Vector drift = plain::evaluate(shape, out(tangent), out(z)).value;
      drift.emplace_back();
      const long double chi2 = 1 + std::pow(plain::norm(plain::solve(a, drift)), 2);

      Newton<Double> newton(shape, model);
      Real<Double> mu2;
      CHECK(static_cast<bool>(newton.condition_squared(step_form(machine, h), z, mu2)));
      const double chi = out(newton.chi_squared(step_form(machine, tangent), z));
      for (const long double ratio : {out(mu2) / inverse_norm_squared(shape, a, false) * 1.0L,
                                      chi / (inverse_norm_squared(shape, a, true) * chi2)}) {
        CHECK(ratio > 1 - 1e-11);
        CHECK(ratio < (model == Model::bss ? std::sqrt(3) : 1 + 1e-11));
      }
      CHECK(static_cast<bool>(newton.iterate(step_form(machine, h), z)));
      CHECK(plain::distance(out(z), plain::unit(next)) < 1e-11);
    }
  }
}

TEST_CASE("a step turns by τ on the geodesic, and by arctan τ on the chord") {
  std::mt19937_64 random(6);
  for (int trial = 0; trial < 200; ++trial) {
    const Model model = kModels[trial % 2];
    const double alpha = 0.05 + 3 * plain::uniform(random);
    const double tau = 0.01 * plain::uniform(random);
    const auto real = bss::load<Double>;
    const Path<Double> path{{}, {}, real(std::cos(alpha)), real(std::sin(alpha)), real(alpha)};
    const Real<Double> t = real(plain::uniform(random));
    const plain::Number turn = out(path.direction(path.advance(t, real(tau), model), model)) /
                               out(path.direction(t, model));
    CHECK(std::abs(std::arg(turn) - (model == Model::bss ? std::atan(tau) : tau)) < 1e-13);
    CHECK(std::abs(out(path.direction(1, model)) - std::polar<long double>(1, alpha)) < 1e-14);
  }
}

TEST_CASE("bp ends at a certified root, in both models and with both trackers") {
  for (const char* name : {"3", "1,2", "2,1,1"}) {
    for (const Model model : kModels) {
      Problem p(name, model, 7);
      const auto noise = test::random_noise<Double>(p.random, p.system.shape);
      const auto paper = bp(p.machine, p.f, noise);
      const auto condition = bp(p.machine, p.f, noise, Tracker::condition);
      REQUIRE(certified(p.system, paper));
      REQUIRE(certified(p.system, condition));
      CHECK(std::abs(plain::dot(out(*paper.z), out(*condition.z))) > 1 - 1e-4);  // the same root
      CHECK(condition.steps < paper.steps);
    }
  }
}

TEST_CASE("HC′ is HC until μ passes its limit, and both keep to a budget") {
  for (const Tracker tracker : kTrackers) {
    const Problem p("1,2", Model::bss, 8);
    const auto checked = [&](double rho) {
      return hc_prime(p.machine, p.f, p.pair.g, p.pair.eta, bss::load<Double>(rho), tracker);
    };
    const auto whole = hc(p.machine, p.f, p.pair.g, p.pair.eta, tracker);
    REQUIRE(certified(p.system, whole));

    auto state = homotopy(p.machine, p.f, p.pair.g, p.pair.eta, tracker);
    Stepper<Double> stepper(p.system.shape, {Model::bss, tracker, false});
    stepper.begin(state);
    std::vector<double> mu2{out(state.mu2)};
    while (state.running) {
      stepper.step(state);
      mu2.push_back(out(state.mu2));
    }
    const auto peak = std::max_element(mu2.begin(), mu2.end());
    const double rho = 1 / (151 * std::pow(2, 1.5) * *peak);
    const auto passed = checked(rho * (1 - 1e-13));
    const auto failed = checked(rho * (1 + 1e-13));
    CHECK(passed.steps == whole.steps);
    CHECK(out(passed.z.value()) == out(*whole.z));
    CHECK_FALSE(failed.z.has_value());
    CHECK(failed.steps == peak - mu2.begin());
    CHECK(checked(1).steps == 0);

    CHECK(hc(p.machine, p.f, p.pair.g, p.pair.eta, tracker, whole.steps).z.has_value());
    const auto cut = hc(p.machine, p.f, p.pair.g, p.pair.eta, tracker, whole.steps - 1);
    CHECK_FALSE(cut.z.has_value());
    CHECK(cut.steps == whole.steps - 1);
  }
}

TEST_CASE("HC stays at a root when f = ±g, and gives up at a singular one") {
  const Vector<Double> z{{1, 0}, {}};
  const Vector<Double> x0_x1{{}, {1, 0}, {}};
  const Vector<Double> minus_x0_x1{{}, {-1, 0}, {}};
  const Vector<Double> x1_squared{{}, {}, {1, 0}};
  for (const Model model : kModels) {
    const Machine<Double> machine(Shape({2}), model);
    for (const Tracker tracker : kTrackers) {
      CHECK(out(hc(machine, x0_x1, x0_x1, z, tracker).z.value()) == out(z));
      CHECK(out(hc(machine, minus_x0_x1, x0_x1, z, tracker).z.value()) == out(z));
      CHECK_FALSE(hc(machine, x0_x1, x1_squared, z, tracker).z.has_value());
    }
  }
}

TEST_CASE("dbp takes the rounds and steps of the reference, to its root") {
  const nlohmann::json expected = reference("expected.json");
  for (const std::string name : {"dense-1.txt", "dense-2.txt", "dense-1-1.txt", "dense-2-2.txt"}) {
    const System system = read_system(test::data("reference/" + name));
    for (const Model model : kModels) {
      const nlohmann::json& run = expected[name][model == Model::bss ? "bss" : "ideal"];
      CAPTURE(name);
      const Machine<Mpfr> machine(system.shape, model);
      const auto rounds = dbp(machine, machine.input(system));
      REQUIRE(rounds.size() == run["rounds"].size());
      for (std::size_t k = 0; k < rounds.size(); ++k) {
        CHECK(rounds[k].steps == run["rounds"][k]["steps"].get<std::uint64_t>());
        CHECK(rounds[k].z.has_value() == run["rounds"][k]["succeeded"].get<bool>());
      }
      plain::Vector root{1};
      for (const std::string& variable : system.variables) {
        const std::array<std::string, 2> parts = run["root"][variable];
        root.emplace_back(std::stold(parts[0]), std::stold(parts[1]));
      }
      // Theorem 8 puts the output within 1/23 of the root.
      CHECK(std::abs(plain::dot(out(rounds.back().z.value()), plain::unit(root))) >
            std::cos(1.0 / 23));
    }
  }
}

TEST_CASE("dbp ends on input without noise, and at its budget") {
  const Machine<Double> machine(Shape({2}), Model::bss);
  const auto noiseless =
      dbp(machine, machine.input(parse_equations({"x^2 - 1"})), Tracker::paper, 4);
  CHECK(noiseless.size() == 4);
  CHECK_FALSE(noiseless.back().z.has_value());

  const auto f = machine.input(read_system(test::data("reference/dense-2.txt")));
  const auto cut = dbp(machine, f, Tracker::paper, 6, 100);
  std::uint64_t steps = 0;
  for (const auto& round : cut) steps += round.steps;
  CHECK(steps == 100);
  CHECK_FALSE(cut.back().z.has_value());
}
