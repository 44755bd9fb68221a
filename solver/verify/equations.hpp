// An exact system, dense or sparse, as the certificate sees it.
#pragma once

#include <cstddef>

#include "solver/algebra/sparse_system.hpp"

namespace smale17::detail::verify {

/// Refers to a system, which must outlive it. Just one of `dense` and `sparse` is set.
struct Equations {
  Equations(const System& f) : dense(&f) {}
  Equations(const SparseSystem& f) : sparse(&f) {}

  const Shape& shape() const { return dense != nullptr ? dense->shape : sparse->shape; }
  bool projective() const { return dense != nullptr ? dense->projective() : sparse->projective(); }
  /// The coefficients that it stores.
  std::size_t size() const { return dense != nullptr ? dense->shape.N() : sparse->terms(); }
  std::size_t height() const {
    return dense != nullptr ? smale17::height(*dense) : smale17::height(*sparse);
  }

  const System* dense = nullptr;
  const SparseSystem* sparse = nullptr;
};

}  // namespace smale17::detail::verify
