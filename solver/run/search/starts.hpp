#pragma once

#include <cstdint>
#include <numeric>

#include "solver/run/random.hpp"
#include "solver/run/search/budgets.hpp"

namespace smale17::detail {

/// The starts of a search, in its seeded order.
class Starts {
 public:
  explicit Starts(const Problem& problem)
      : request_(*problem.request),
        traits_(problem.method.start()),
        count_(traits_.count != nullptr
                   ? traits_.count(problem.shape())
                   : budget::Restarts(*problem.system(), {request_.model, problem.method.tracker})
                         .paths()) {
    if (!traits_.exhaustive) return;
    auto random = stream(0);
    offset_ = random() % count_;
    stride_ = static_cast<std::uint64_t>(kGoldenSection * static_cast<double>(count_));
    while (std::gcd(stride_, count_) != 1) ++stride_;
  }

  std::uint64_t count() const { return count_; }

  void set(Plan& plan, std::uint64_t k) const {
    plan.start = Integer((Integer(k) * stride_ + offset_) % count_).convert_to<std::uint64_t>();
    // Every other path from a real point stays real, and then can only end at a real root.
    const bool stays_real = region_of(request_.want, k) != Region::complex && k % 2 == 0;
    if (traits_.from_a_point && stays_real) return;
    if (const auto part = traits_.gamma != nullptr ? traits_.gamma(k) : std::nullopt)
      plan.gamma = gamma(*part);
  }

 private:
  /// A stride near the golden section spreads the first paths evenly over the roots.
  static constexpr double kGoldenSection = 0.618;

  std::mt19937_64 stream(std::uint64_t part) const {
    return random_stream(Stream::starts, request_.seed, request_.index, part);
  }

  /// A rational point of the circle, well off the real axis, where real systems have their singular
  /// points.
  ExactComplex gamma(std::uint64_t part) const {
    auto random = stream(part);
    Rational slope(Integer((random() >> 34U) + (1U << 28U)),
                   Integer(1U << 29U));  // from 1/2 to 5/2
    if (random() % 2 == 0) slope = -slope;
    const Rational norm = 1 + slope * slope;
    return {(1 - slope * slope) / norm, 2 * slope / norm};
  }

  const Options& request_;
  const StartTraits& traits_;
  std::uint64_t count_, stride_ = 1, offset_ = 0;
};

}  // namespace smale17::detail
