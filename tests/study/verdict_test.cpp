// From observations to verdicts, and from the shapes' verdicts to a row's.
#include "solver/study/audit/verdict.hpp"

#include <cmath>
#include <map>

#include "solver/run/random.hpp"
#include "tests/study/studies.hpp"

using namespace smale17;
using namespace smale17::detail;

namespace {

std::map<std::string, Json> by_id(const Json& result) {
  std::map<std::string, Json> rows;
  for (const Json& row : result["claims"]) rows[row["id"]] = row;
  return rows;
}

/// The verdict on exponential values of this mean, where the claim is 1 to within 2%.
Verdict verdict_on(double mean, std::uint64_t samples) {
  auto random = random_stream(Stream::audit, 3, 0);
  Dossier dossier;
  for (std::uint64_t k = 0; k < samples; ++k) {
    dossier.add(Trial::mean_equal, k, {-mean * std::log1p(-uniform(random))});
  }
  return dossier.judge(Trial::mean_equal, 0.02, samples).verdict;
}

}  // namespace

TEST_CASE("a row with one inconclusive shape is inconclusive, and fails a strict audit") {
  StudySettings settings = test::study(StudyKind::audit, {"2", "1,1"}, 130);
  settings.strict = true;
  const Json result = run_study(settings);
  auto rows = by_id(result);
  const Json& tail = rows["dbp.rounds_tail"];
  CHECK(tail["by_shape"][0]["verdict"] == "holds");
  CHECK(tail["by_shape"][1]["verdict"] == "inconclusive");
  CHECK(tail["verdict"] == "inconclusive");
  CHECK(tail["degrees"] == Json{1, 1});
  CHECK(result["status"] == "inconclusive");

  // A linear system has one root, and N ≥ 21 on neither shape.
  CHECK(rows["start_pair.uniform_root"]["by_shape"][1]["verdict"] == "not_applicable");
  CHECK(rows["start_pair.uniform_root"]["samples"] == 130);
  CHECK(rows["dbp.steps"]["verdict"] == "not_applicable");

  CHECK(rows["cost.step"]["kind"] == "implementation");
  CHECK(rows["bss.step_law"]["kind"] == "identity");
  CHECK(rows["bss.step_law"]["verdict"] == "consistent");
  for (const char* id : {"kahan.upper", "sibuya.angles", "cost.newton", "cost.step"}) {
    CHECK_MESSAGE(rows[id]["verdict"] == "consistent", id);
  }
  for (const char* id : {"dbp.rounds", "mu.third_moment"}) {
    CHECK_MESSAGE(rows[id]["verdict"] == "holds", id);
  }
  CHECK(result["kinds"]["identity"]["holds"] == 0);
  CHECK(result["kinds"]["calculator"]["holds"] == 28);
  CHECK(result["kinds"]["paper"]["not_applicable"] == 1);

  // For one quadratic, E μ³ = Γ(3) Γ(1/2) / Γ(3/2) = 4.
  const Json& third = rows["mu.third_moment"]["by_shape"][0];
  CHECK(third["measured"].get<double>() == doctest::Approx(4 / std::pow(3, 1.5)));
  CHECK(third["interval"].is_null());
}

TEST_CASE("claims on the machine's own run do not apply under other choices") {
  StudySettings settings = test::study(StudyKind::audit, {"2"}, 2);
  settings.options.tracker = Tracker::condition;
  settings.options.schedule = parse_schedule("30");
  const Json result = run_study(settings);
  auto rows = by_id(result);
  CHECK(result["status"] == "done");
  CHECK(rows["dbp.output"]["verdict"] == "not_applicable");
  CHECK(rows["bss.step_law"]["verdict"] == "not_applicable");
  CHECK(result["shapes"][0]["mean_rounds"] == 1);
  CHECK(rows["dbp.rounds"]["measured"] >= 3);  // of the paper's schedule still
}

TEST_CASE("a law on a mean is consistent only where an error of a fifth would have shown") {
  CHECK(verdict_on(1, 150) == Verdict::inconclusive);
  CHECK(verdict_on(1, 2000) == Verdict::consistent);
  CHECK(verdict_on(1.15, 2000) == Verdict::inconclusive);
  CHECK(verdict_on(1.15, 20000) == Verdict::violated);
  CHECK(verdict_on(0.7, 2000) == Verdict::violated);
}
