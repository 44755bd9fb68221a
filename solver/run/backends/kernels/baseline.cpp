#include "solver/run/backends/kernels/kernel_of.hpp"

namespace smale17::detail {

template Kernel* new_lane_kernel<2>(const Shape&, Rule, Format, const Margin&);
template SlopeKernel* new_slope_kernel_of<bss::Lanes<2>>(const Shape&, Rule);

Kernel* new_scalar_kernel(const Shape& shape, Rule rule, const Margin& margin) {
  return new KernelOf<bss::detail::IeeeDouble, 1, Stepper>(shape, rule, margin);
}

}  // namespace smale17::detail
