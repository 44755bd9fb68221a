#if defined(__x86_64__)

#include "solver/run/backends/kernels/kernel_of.hpp"

namespace smale17::detail {

template Kernel* new_lane_kernel<4>(const Shape&, Rule, Format, const Margin&);
template SlopeKernel* new_slope_kernel_of<bss::Lanes<4>>(const Shape&, Rule);

}  // namespace smale17::detail

#endif
