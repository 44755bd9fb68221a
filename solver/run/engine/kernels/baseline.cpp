#include "solver/run/engine/kernels/kernel_of.hpp"

namespace smale17::detail {

template Kernel* new_lane_kernel<2>(const Shape&, Rule, Format, const Margin&);

Kernel* new_scalar_kernel(const Shape& shape, Rule rule, const Margin& margin) {
  return new KernelOf<bss::Double, 1, Stepper>(shape, rule, margin);
}

}  // namespace smale17::detail
