// Whole runs against a separate implementation's steps and roots.
#include <fstream>
#include <nlohmann/json.hpp>

#include "tests/run/checks.hpp"

using namespace smale17;

namespace {

nlohmann::json expected() {
  return nlohmann::json::parse(std::ifstream(test::data("reference/expected.json")));
}

void check_rounds(const Result& result, const nlohmann::json& rounds) {
  REQUIRE(result.status == Status::solved);
  REQUIRE(result.rounds.size() == rounds.size());
  for (std::size_t k = 0; k < rounds.size(); ++k) {
    const Round& round = result.rounds[k];
    CHECK(round.Q.str() == rounds[k]["Q"].get<std::string>());
    CHECK(round.steps == rounds[k]["steps"].get<std::uint64_t>());
    CHECK(round.succeeded() == rounds[k]["succeeded"].get<bool>());
    CHECK(round.max_mu == doctest::Approx(rounds[k]["max_mu"].get<double>()).epsilon(1e-6));
  }
}

void check_root(const System& system, const Result& result, const nlohmann::json& root) {
  for (std::size_t k = 0; k < system.variables.size(); ++k) {
    const Coordinate& x = result.certificate->root.at(k);
    const auto& digits = root[system.variables[k]];
    CHECK(parse_decimal(x.re) == parse_decimal(digits[0].get<std::string>()));
    CHECK(parse_decimal(x.im) == parse_decimal(digits[1].get<std::string>()));
  }
}

}  // namespace

TEST_CASE("each reference case is matched in both models, with one ledger on MPFR and doubles") {
  const auto cases = expected();
  REQUIRE(cases.size() == 8);
  for (const auto& item : cases.items()) {
    const System system = test::reference_system(item.key());
    for (const Model model : {Model::bss, Model::ideal}) {
      INFO(item.key(), " in the model ", name(model));
      const auto& wanted = item.value()[std::string(name(model))];
      std::vector<Result> results;
      for (const Arithmetic arithmetic : {Arithmetic::mpfr, Arithmetic::hardware}) {
        Options options = test::on(arithmetic);
        options.model = model;
        options.digits = 50;
        const Result& result = results.emplace_back(solve(system, options));
        CHECK(result.arithmetic == arithmetic);
        CHECK_FALSE(result.rounds.back().left_doubles);
        check_rounds(result, wanted["rounds"]);
        check_root(system, result, wanted["root"]);
      }
      test::check_same_bill(results[0], results[1]);
    }
  }
}

TEST_CASE("a proved run has the reference's steps, and the ledger of a fixed one") {
  for (const std::string file : {"dense-1.txt", "dense-2.txt"}) {
    for (const Model model : {Model::bss, Model::ideal}) {
      INFO(file, " in the model ", name(model));
      Options options;
      options.model = model;
      const Result fixed = solve(test::reference_system(file), options);
      options.exactness = Exactness::proved;
      const Result proved = solve(test::reference_system(file), options);
      CHECK(proved.exactness == Exactness::proved);
      check_rounds(proved, expected()[file][std::string(name(model))]["rounds"]);
      test::check_same_bill(fixed, proved);
    }
  }
}
