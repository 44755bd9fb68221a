// The estimate of a study's time left, on a made-up clock.
#include "solver/study/time_left.hpp"

#include "tests/study/studies.hpp"

using namespace smale17;

TEST_CASE("the time left is told at a steady pace, and not while one sample may outweigh it") {
  detail::TimeLeft time;
  time.left = 1000;
  const auto a_second_each = [&](int first, int last) {
    for (int k = first; k < last; ++k) {
      time.begin(k, k);
      time.end(k, k + 1);
    }
  };
  a_second_each(0, 10);
  CHECK_FALSE(time.at(10));
  a_second_each(10, 200);
  CHECK(time.at(200) == 800);
  time.begin(200, 200);  // which does not end
  a_second_each(201, 210);
  CHECK(time.at(210).value_or(0) == doctest::Approx(795).epsilon(0.01));
  a_second_each(210, 900);
  CHECK_FALSE(time.at(900));
}

TEST_CASE("a smoothed study reports its samples, and no time left") {
  StudySettings settings = test::study(StudyKind::cost, {"2"}, 200);
  settings.system = System{settings.shapes[0], {{}, {}, {1, 0}}, {"x"}};
  settings.sigmas = {0.1};
  Execution execution;
  std::uint64_t last = 0, estimates = 0;
  execution.progress = [&](std::uint64_t done, std::uint64_t, std::size_t,
                           std::optional<double> seconds) {
    last = done;
    estimates += seconds ? 1 : 0;
  };
  run_study(settings, execution);
  CHECK(last == 200);
  CHECK(estimates == 0);
}
