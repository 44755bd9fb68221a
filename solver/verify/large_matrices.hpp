// What keeps the certificate of hundreds of sparse equations from taking n³ operations on balls.
// Each function works at the precision of `f`, and polls it.
#pragma once

#include <functional>
#include <optional>

#include "solver/verify/ball_system.hpp"

namespace smale17::detail::verify {

/// Up to this order, Arb's own routines are about as fast.
inline constexpr std::size_t kLargeMatrix = 16;

/// Nearly the inverse of an exact square matrix, whose first column and last row may be full.
/// Nothing if a pivot vanishes.
std::optional<Balls> approximate_inverse(Balls M, const BallSystem& f);

/// Y·J, with no work for the zeros of J.
Balls product_with_sparse(const Balls& Y, const Balls& J, const BallSystem& f);

/// For an exact M and G = MᴴM, call number k from 0 gives about ‖G^(2^k)‖_F, and at least the
/// operator norm of that power. M has at most 4,096 rows and columns.
std::function<Mag()> norms_of_powers_in_doubles(const Balls& M);

}  // namespace smale17::detail::verify
