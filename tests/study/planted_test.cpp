// Faults planted through the algorithm's seams. The audit must catch each.
#include "solver/algorithm/dbp.hpp"
#include "solver/run/random.hpp"
#include "solver/study/audit/claims.hpp"
#include "tests/study/studies.hpp"

using namespace smale17;
using bss::Mpfr;
using Parts = Variant<Mpfr>;

namespace {

Json whole_audit(Parts parts, const std::string& degrees = "2", std::uint64_t samples = 2) {
  StudySettings settings = test::study(StudyKind::audit, {degrees}, samples);
  parts.name = "planted";
  settings.options.variant = std::make_shared<Parts>(parts);
  settings.options.max_steps = 20000;
  return run_study(settings);
}

/// The fits of the start's cost take most of an audit's time, on shapes far larger than these
/// samples. A fault on those shapes leaves these fits out.
Json audit(Parts parts, const std::string& degrees = "2", std::uint64_t samples = 2) {
  parts.sort = [](std::vector<Real<Mpfr>>& values) {
    if (values.size() > 50) throw bss::Fault("the shape is too large for this test");
    bss::sort(values);
  };
  return whole_audit(parts, degrees, samples);
}

Json claim(const Json& result, const std::string& id) {
  for (const Json& row : result["claims"]) {
    if (row["id"] == id) return row;
  }
  FAIL("there is no claim ", id);
  return {};
}

void check_caught(const Json& result, const std::string& id) {
  CHECK(result["status"] == "violated");
  CHECK(claim(result, id)["verdict"] == "violated");
}

}  // namespace

TEST_CASE("with no fault planted nothing is violated, and a few samples decide no mean") {
  const Json result = whole_audit({}, "1,2");
  CHECK(result["status"] == "done");
  CHECK(result["claims"].size() >= 25);
  for (const char* id : {"taylor.distance", "mu.value", "hc.step_law", "kahan.value",
                         "cost.evaluate", "machine.faults"}) {
    CHECK_MESSAGE(claim(result, id)["verdict"] == "consistent", id);
  }
  CHECK(claim(result, "dbp.rounds")["verdict"] == "inconclusive");
}

TEST_CASE("leaving out the fits of the start's cost violates nothing") {
  CHECK(audit({})["status"] == "done");
}

TEST_CASE("the audit catches the misprinted Taylor sign") {
  Parts parts;
  parts.taylor = [](std::size_t m) {
    const Real<Mpfr> two_pi = 2 * bss::pi<Mpfr>();
    Vector<Mpfr> u(m + 1);
    u[1].im = -two_pi;
    for (std::size_t k = 2; k <= m; ++k) {
      const Complex<Mpfr> turn = two_pi / k * (u[k - 1] + u[k - 2]);
      u[k] = {u[k - 1].re - turn.im, u[k - 1].im + turn.re};
    }
    return u;
  };
  check_caught(audit(parts), "taylor.distance");
}

TEST_CASE("the audit catches a basis that is not orthonormal") {
  Parts parts;
  parts.weights = [](const Shape& shape) { return std::vector<Real<Mpfr>>(shape.N(), 1); };
  check_caught(audit(parts, "3"), "start_pair.on_variety");
}

TEST_CASE("the audit catches 50 for 101 in the step, and says how to replay it") {
  Parts parts;
  parts.step_rule = [](const StepAt<Mpfr>& at) { return 1 / (50 * at.D_3_2 * at.mu2); };
  const Json result = audit(parts);
  check_caught(result, "hc.step_law");
  const auto replay = claim(result, "hc.step_law")["replay"].get<std::string>();
  CHECK(replay.starts_with("smale17 solve --random 2 --seed 1 --index "));
}

TEST_CASE("the audit catches a Frobenius norm in place of Kahan's bound") {
  Parts parts;
  parts.norm_bound = [](const Tridiagonal<Mpfr>& t) {
    Real<Mpfr> sum;
    for (const auto& x : t.diagonal()) sum += x * x;
    for (const auto& x : t.beside()) sum += 2 * x * x;
    return sqrt(sum);
  };
  check_caught(audit(parts, "1,2", 1), "kahan.value");
}

TEST_CASE("the audit catches Sibuya radii that are not sorted") {
  Parts parts;
  parts.sort = [](std::vector<Real<Mpfr>>&) {};
  check_caught(whole_audit(parts), "machine.faults");
}

TEST_CASE("the audit catches a gradient that costs O(nN)") {
  Parts parts;
  parts.evaluate = [](Evaluator<Mpfr>& evaluator, const Vector<Mpfr>& h, const Vector<Mpfr>& z,
                      Vector<Mpfr>& value, Matrix<Mpfr>& jacobian) {
    // One pass for each variable, as forward differentiation takes.
    for (std::size_t k = 0; k < evaluator.shape().n(); ++k) {
      evaluator.value_and_jacobian(h, z, value, jacobian);
    }
  };
  check_caught(audit(parts), "cost.evaluate");
}

TEST_CASE("the audit catches a circle map whose angle is not uniform, though it is on the circle") {
  Parts parts;
  parts.taylor = [](std::size_t) { return taylor_coefficients<Mpfr>(6); };
  check_caught(audit(parts), "taylor.density");
}

TEST_CASE("the audit catches a trace in place of Kahan's bound, in the steps of the bss model") {
  Parts parts;
  parts.norm_bound = [](const Tridiagonal<Mpfr>& t) {
    Real<Mpfr> sum;
    for (const auto& x : t.diagonal()) sum += x;
    return sum;
  };
  const Json result = audit(parts, "1,1");
  check_caught(result, "bss.step_law");
  CHECK(claim(result, "hc.step_law")["verdict"] == "consistent");
}

TEST_CASE("the audit catches a precision check that is misled on mu, which agrees with itself") {
  Parts parts;
  parts.evaluate = [](Evaluator<Mpfr>& evaluator, const Vector<Mpfr>& h, const Vector<Mpfr>& z,
                      Vector<Mpfr>& value, Matrix<Mpfr>& jacobian) {
    evaluator.value_and_jacobian(h, z, value, jacobian);
    // Newton's iteration is as before, and μ is half of what it should be.
    for (std::size_t i = 0; i < value.size(); ++i) {
      value[i] += Complex<Mpfr>(value[i]);
      for (Complex<Mpfr>& entry : jacobian[i]) entry += Complex<Mpfr>(entry);
    }
  };
  const Json result = audit(parts, "2", 12);
  check_caught(result, "hc_prime.threshold");
  CHECK(claim(result, "hc_prime.exactly_when")["verdict"] == "consistent");
}

TEST_CASE("each lemma holds on samples, and is refuted with a looser hypothesis or a wrong mu") {
  const Shape shape({1, 2});
  // y − x₀ and x² − x₀² + x y/2 − x₀ x/2, with the root (1, 1, 1).
  const reference::Vector g{-1, 0, 1, -1, -0.5, 0, 1, 0.5, 0};
  const auto refuted = [&](const detail::Hypotheses& hypotheses) {
    detail::Observations seen;
    for (std::uint64_t index = 0; index < 40; ++index) {
      detail::probe_lemmas(shape, g, {1, 1, 1},
                           detail::random_stream(detail::Stream::audit, 1, index), seen,
                           hypotheses);
    }
    CHECK(seen.size() == 9);
    std::string ids;
    for (const detail::Claim& c : detail::sampled_claims()) {
      const std::vector<double>& values = seen[c.id];
      const auto too_large = [&](double x) { return !(x <= c.bound(shape)); };
      if (std::any_of(values.begin(), values.end(), too_large)) ids += c.id + ' ';
    }
    return ids;
  };
  CHECK(refuted({}) == "");
  CHECK(refuted({.nearby_root = 8}) == "nearby_root.mu nearby_root.approximate ");
  const auto halved = [](const Shape& s, const reference::Vector& f, const reference::Vector& z) {
    return reference::condition_number(s, f, z) / 2;
  };
  CHECK(refuted({.mu = halved}).starts_with("nearby_root.distance "));
  CHECK(refuted({.B = 2, .B_prime = 2}) == "step.mu step.distance step.newton ");
  CHECK(refuted({.arc = 3.1}) == "arc.distance ");
  CHECK(refuted({.nearby_path = 4}) == "nearby_path.mu nearby_path.distance ");
}
