#pragma once

#include "solver/algebra/shape.hpp"

namespace smale17 {

/// E μ^p over Beltrán–Pardo pairs, for p < 4, by their closed form.
double mu_moment(const Shape& shape, double p);

}  // namespace smale17
