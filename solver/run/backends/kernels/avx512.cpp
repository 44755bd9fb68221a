#if defined(__x86_64__)

#include "solver/run/backends/kernels/kernel_of.hpp"

namespace smale17::detail {

template Kernel* new_lane_kernel<8>(const Shape&, Rule, Format, const Margin&);

}  // namespace smale17::detail

#endif
