// What every study over sizes and seeded inputs has: its sizes, its runs and who makes them.
#pragma once

#include <cmath>
#include <initializer_list>

#include "bss/arithmetic/exact/not_proved.hpp"
#include "bss/core/decimal.hpp"
#include "bss/instruments/formula.hpp"

namespace bss {

/// The values of an algorithm's parameters. A double stands for its shortest decimal.
struct Size {
  Size() = default;
  template <std::integral T>
  Size(T n) : parts{mpq_class(std::to_string(n))} {}
  Size(double x) : parts{detail::decimal_of(x)} {}
  Size(const Sizes& sizes);
  Size(std::initializer_list<std::size_t> sizes) : Size(Sizes(sizes)) {}

  /// If all are whole numbers from 0 to 2⁶³.
  std::optional<Sizes> natural() const;

  std::vector<mpq_class> parts;
};
/// By the largest part first.
bool operator<(const Size& a, const Size& b);
inline bool operator==(const Size& a, const Size& b) { return a.parts == b.parts; }
std::string to_string(const Size& size);

/// One run. No two have one seed, in one study or in two.
struct Job {
  Size size;
  std::uint64_t seed;
};

/// Makes the runs, and gives their results to `keep` in their order. It returns early once
/// `seconds` have passed.
template <class Result>
using Batch = std::function<void(const std::vector<Job>& jobs, double seconds,
                                 const std::function<void(Result)>& keep)>;

/// Calls job(k) for each k below `count`, in any order and any threads, and returns when all have.
using Executor =
    std::function<void(std::size_t count, const std::function<void(std::size_t)>& job)>;

struct StudyPlan {
  std::vector<Size> sizes;
  std::vector<std::string> names;
  std::optional<std::size_t> samples;
  std::function<std::uint64_t(const Size& size, std::size_t sample)> seed_of;
  /// No run starts after so many.
  double max_seconds = HUGE_VAL;
};

/// A least-squares line, with a 95% interval for its slope from the scatter of the points.
struct LineFit {
  double slope, low, high, intercept;
};

namespace detail {

/// Sorts the sizes, and drops repeats. Throws std::invalid_argument if they do not fit the names.
void tidy(StudyPlan& plan);

StudyPlan plan_of(std::vector<Size> sizes, std::vector<std::string> names,
                  std::optional<std::size_t> samples, std::uint64_t seed, double max_seconds);

/// `floor` is the least variance that a point is taken to have.
LineFit fitted_line(const std::vector<double>& x, const std::vector<double>& y, double floor = 0);

/// Gives each size as many runs as `wanted(size)` says. False if the time ran out.
template <class Result, class Wanted>
bool fill(std::map<Size, std::vector<Result>>& runs, const StudyPlan& plan,
          const Batch<Result>& batch, const Stopwatch& deadline, Wanted wanted) {
  constexpr std::size_t kLongestBatch = 10'000;
  std::vector<Job> jobs;
  const auto flush = [&] {
    std::size_t done = 0;
    if (!jobs.empty() && deadline.seconds_left() > 0) {
      batch(jobs, deadline.seconds_left(),
            [&](Result result) { runs[jobs.at(done++).size].push_back(std::move(result)); });
    }
    return done == std::exchange(jobs, {}).size();
  };
  for (const Size& size : plan.sizes) {
    const std::size_t last = wanted(size);
    for (std::size_t k = runs.contains(size) ? runs[size].size() : 0; k < last; ++k) {
      jobs.push_back({size, plan.seed_of(size, k)});
      if (jobs.size() == kLongestBatch && !flush()) return false;
    }
  }
  return flush();
}

template <class Result, class One>
Batch<Result> batch_of(One one, const Executor& executor) {
  return
      [=](const std::vector<Job>& jobs, double seconds, const std::function<void(Result)>& keep) {
        const Stopwatch deadline(seconds);
        std::vector<std::optional<Result>> results(jobs.size());
        std::vector<std::exception_ptr> errors(jobs.size());
        const auto run = [&](std::size_t k) {
          try {
            if (deadline.seconds_left() > 0) results[k] = one(jobs[k]);
          } catch (...) {
            errors[k] = std::current_exception();
          }
        };
        if (executor) executor(jobs.size(), run);
        for (std::size_t k = 0; k < jobs.size(); ++k) {
          if (!executor) run(k);
          if (errors[k]) std::rethrow_exception(errors[k]);
          if (!results[k]) return;
          keep(*std::move(results[k]));
        }
      };
}

/// The size as the type in which it was given.
template <class T>
T size_as(const Size& size) {
  if constexpr (std::same_as<T, Sizes>) {
    return size.natural().value();
  } else if constexpr (std::floating_point<T>) {
    return static_cast<T>(nearest_double(size.parts[0]));
  } else {
    const T n = static_cast<T>(mpz_get_si(size.parts[0].get_num_mpz_t()));
    if (Size(n) == size) return n;
    throw std::out_of_range("the size does not fit its type");
  }
}

}  // namespace detail
}  // namespace bss
