#include <cmath>

#include "solver/run/engine/kernels/kernel.hpp"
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

double safe_mu2(const Shape& shape) { return 0x1p42 / (shape.D() * std::sqrt(shape.D())); }

Kernel* new_kernel(std::size_t width, const Shape& shape, Rule rule, bool rounded) {
#if defined(__x86_64__)
  if (width == 8) return new_lane_kernel<8>(shape, rule, rounded);
  if (width == 4) return new_lane_kernel<4>(shape, rule, rounded);
#endif
  if (width == 1 && !rounded) return new_scalar_kernel(shape, rule);
  return new_lane_kernel<2>(shape, rule, rounded);
}

}  // namespace detail
}  // namespace smale17
