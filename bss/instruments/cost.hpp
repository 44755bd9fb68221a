// The cost of an algorithm over sizes and seeded inputs.
//
//   const auto study = bss::cost(eliminate, {1, 2, 3, 4, 5, 6, 7});  // eliminate(machine, n)
//   std::cout << *study.formula << ' ' << name(study.of("mul").against("n**3/3").verdict);
#pragma once

#include "bss/instruments/cost/study.hpp"

namespace bss {

struct CostOptions {
  /// For each size. By default there are 5, or 120 if the count varies.
  std::optional<std::size_t> samples{};
  std::uint64_t seed = 1;  ///< All samples' seeds follow it.
  bool proved = false;     ///< Counts on the machine with infinite precision.
  bool beyond = true;      ///< Checks a formula at larger sizes too.
  std::vector<std::string> names{"n"};
  MachineOptions machine{};
  ProofOptions proof{};
  /// No run starts after so many. The study is then `interrupted`.
  double max_seconds = HUGE_VAL;
  Executor executor{};
};

/// Throws NotChecked if nothing was counted at any size.
void need_counted_work(const CostSamples& samples);

namespace detail {

CostStudy cost_of(const std::function<void(Machine&, const Size&)>& algorithm,
                  std::vector<Size> sizes, const CostOptions& options, const Measure& measure = {});

}  // namespace detail

/// Counts `algorithm(machine, size)`. A size is an integer, a double or Sizes.
template <class Algorithm, class T>
CostStudy cost(Algorithm&& algorithm, const std::vector<T>& sizes,
               const CostOptions& options = {}) {
  // The study keeps a temporary algorithm, and refers to any other.
  const auto kept = std::make_shared<std::tuple<Algorithm>>(std::forward<Algorithm>(algorithm));
  const auto sized = [kept](Machine& machine, const Size& size) {
    std::get<0> (*kept)(machine, detail::size_as<T>(size));
  };
  CostStudy study = detail::cost_of(sized, {sizes.begin(), sizes.end()}, options);
  need_counted_work(study.samples());
  return study;
}

template <class Algorithm, class T>
CostStudy cost(Algorithm&& algorithm, std::initializer_list<T> sizes,
               const CostOptions& options = {}) {
  return cost(std::forward<Algorithm>(algorithm), std::vector<T>(sizes), options);
}

}  // namespace bss
