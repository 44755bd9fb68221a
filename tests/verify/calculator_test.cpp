#include "solver/verify/reference.hpp"

#include <doctest/doctest.h>

#include <map>

using Truth = smale17::Inequality::Truth;

TEST_CASE("calculator: every inequality is proved, but for the misprint") {
  std::map<std::string, smale17::Inequality> by_id;
  for (const auto& row : smale17::calculator_inequalities()) {
    CAPTURE(row.id);
    CHECK(by_id.emplace(row.id, row).second);
    CHECK(row.truth == (row.id.ends_with("_as_printed") ? Truth::refuted : Truth::proved));
    CHECK((row.left <= row.right) == (row.truth == Truth::proved));
  }
  CHECK(by_id.size() == 29);

  // The inequalities with least room, against values computed apart.
  const std::map<std::string, double> slack{
      {"step_moves_root", 0.99918070},    {"newton_constant", 0.99737335},
      {"max_mu_constant", 0.99379943},    {"steps_constant", 0.99889813},
      {"check_meets_lemma", 0.99765368},  {"check_succeeds", 0.99809768},
      {"round_steps_moment", 0.99540995}, {"mean_log_precision", 0.99321705}};
  for (const auto& [id, ratio] : slack) {
    CHECK(by_id.at(id).left / by_id.at(id).right == doctest::Approx(ratio).epsilon(1e-7));
  }
}
