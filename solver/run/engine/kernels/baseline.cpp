#include "solver/run/engine/kernels/kernel_of.hpp"

namespace smale17::detail {

template Kernel* new_lane_kernel<2>(const Shape&, Rule, bool);

Kernel* new_scalar_kernel(const Shape& shape, Rule rule) {
  return new KernelOf<bss::Double, 1>(shape, rule);
}

}  // namespace smale17::detail
