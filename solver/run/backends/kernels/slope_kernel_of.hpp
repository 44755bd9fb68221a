// Compiled for each width, under the rule that kernel_of.hpp states.
#pragma once

#include "bss/arithmetic/slopes.hpp"
#include "solver/algorithm/step.hpp"
#include "solver/run/backends/kernels/slope_kernel.hpp"

namespace smale17::detail {

template <class L>
class SlopeKernelOf final : public SlopeKernel {
  using A = bss::detail::Slopes<L>;

 public:
  SlopeKernelOf(const Shape& shape, Rule rule)
      : m_(2 * shape.n() + 3), state_(Homotopy<A>::blank(shape)), stepper_(shape, rule) {}

  void set_constants(const Uncertain* constants) override {
    state_.for_each_constant([&](Real<A>& x) {
      x = bss::load<A>({{}, constants->v, constants->r, 0, constants->e});
      ++constants;
    });
  }

  bool step(const double* from, const double* to, double sigma, const double* B, double* D,
            double* e) override {
    for (std::size_t i = 0; i < m_; ++i) e[i] = 0;
    // The ranges widen with every operation, so z's are narrowed once it has moved. That takes a
    // guess of how far the exact z is from the rounded one, which the bounds on z then confirm.
    double reach = 0x1p-53;
    for (std::size_t i = 0; i < m_; ++i) reach += 256 * sigma * row_size(B + i * m_);
    // The difference is linear in ξ once its slopes are fixed, so its directions may go in groups.
    for (std::size_t first = 0; first < m_; first += A::kDirections) {
      seed(from, sigma, B, first);
      try {
        stepper_.step(state_, [&] { narrow(to + 1, reach); });
      } catch (const bss::Undecided&) {
        return false;
      }
      if (!state_.running.mask() || read_out(state_.next).v >= 1 || !collect(first, D, e))
        return false;
    }
    for (std::size_t i = 1; i < m_; ++i) {
      if (!(A::up(sigma * (row_size(D + i * m_) + e[i])) <= reach)) return false;
    }
    return true;
  }

  Uncertain mu2() const override { return range_of(state_.mu2); }
  Uncertain tau() const override { return range_of(state_.tau); }

 private:
  static Uncertain range_of(const Real<A>& x) { return {read_out(x).v, read_out(x).r, 0}; }

  double row_size(const double* row) const {
    double size = 0;
    for (std::size_t j = 0; j < m_; ++j) size += __builtin_fabs(row[j]);
    return A::up(size * (1 + 0x1p-52 * static_cast<double>(m_)));
  }

  void narrow(const double* z, double reach) {
    for_each_part(state_.z, [&](Real<A>& x) {
      typename A::Register value = read_out(x);
      value.v = *z++;
      value.r = A::up(reach + 0x1p-52 * __builtin_fabs(value.v));
      x = bss::load<A>(value);
    });
  }

  void seed(const double* centre, double sigma, const double* B, std::size_t first) {
    state_.for_each_coordinate([&](Real<A>& x) {
      typename A::Register value;
      const double reach = row_size(B);
      for (std::size_t j = 0; j < A::kDirections && first + j < m_; ++j) {
        value.d[j / L::width][j % L::width] = B[first + j];
      }
      value.v = *centre++;
      value.r = A::up(sigma * reach + 0x1p-52 * __builtin_fabs(value.v));
      value.n = reach;
      x = bss::load<A>(value);
      B += m_;
    });
  }

  bool collect(std::size_t first, double* D, double* e) {
    bool finite = true;
    state_.for_each_coordinate([&](const Real<A>& x) {
      const auto& value = read_out(x);
      for (std::size_t j = 0; j < A::kDirections && first + j < m_; ++j) {
        D[first + j] = value.d[j / L::width][j % L::width];
      }
      *e = A::up(*e + value.e);
      finite = finite && *e + value.n < 0x1p400;
      ++e;
      D += m_;
    });
    return finite;
  }

  std::size_t m_;
  Homotopy<A> state_;
  CertifiedStepper<A> stepper_;
};

template <class L>
SlopeKernel* new_slope_kernel_of(const Shape& shape, Rule rule) {
  return new SlopeKernelOf<L>(shape, rule);
}

}  // namespace smale17::detail
