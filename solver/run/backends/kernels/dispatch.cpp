#include "bss/arithmetic/lanes.hpp"
#include "solver/run/backends/kernels/kernel.hpp"
#include "solver/run/options.hpp"

namespace smale17 {

std::vector<std::size_t> lane_widths() {
  std::vector<std::size_t> widths{1, 2};
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) widths.push_back(4);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) widths.push_back(8);
#endif
  return widths;
}

namespace detail {

Kernel::~Kernel() = default;
SlopeKernel::~SlopeKernel() = default;

Margin::Margin(const Shape& shape, Format format) {
  const double finer = format == Format::double_words ? 0x1p49 : 1;  // a quotient errs by 2⁻¹⁰²
  most_mu2 = 0x1p42 * finer / (shape.D() * std::sqrt(shape.D()));
  least_tau = 0x1p-36 / finer;
}

bool Margin::holds(double mu2, double tau) const { return mu2 < most_mu2 && tau > least_tau; }

Kernel* new_kernel(std::size_t width, const Shape& shape, Rule rule, Format format,
                   const Margin& margin) {
#if defined(__x86_64__)
  if (width == 8) return new_lane_kernel<8>(shape, rule, format, margin);
  if (width == 4) return new_lane_kernel<4>(shape, rule, format, margin);
#endif
  if (width == 1 && format == Format::doubles) return new_scalar_kernel(shape, rule, margin);
  return new_lane_kernel<2>(shape, rule, format, margin);
}

SlopeKernel* new_slope_kernel([[maybe_unused]] std::size_t width, const Shape& shape, Rule rule) {
#if defined(__x86_64__)
  if (width >= 4) return new_slope_kernel_of<bss::Lanes<4>>(shape, rule);
#endif
  return new_slope_kernel_of<bss::Lanes<2>>(shape, rule);
}

}  // namespace detail
}  // namespace smale17
