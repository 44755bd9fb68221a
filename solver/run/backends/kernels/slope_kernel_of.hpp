// Compiled for each width, under the rule that kernel_of.hpp states.
#pragma once

#include <cstring>

#include "bss/arithmetic/slopes.hpp"
#include "solver/algorithm/step.hpp"
#include "solver/run/backends/kernels/slope_kernel.hpp"

namespace smale17::detail {

template <class L, bool kAbreast>
class SlopeKernelOf final : public SlopeKernel {
  using A = bss::detail::Slopes<L, bss::detail::SlopeTerm::none, kAbreast>;
  using Register = typename A::Register;
  static constexpr std::size_t kSteps = kAbreast ? kStepsAbreast : 1;

 public:
  SlopeKernelOf(const Shape& shape, Rule rule)
      : m_(2 * shape.n() + 3), state_(Homotopy<A>::blank(shape)), stepper_(shape, rule) {}

  void set_constants(const Uncertain* constants) override {
    state_.for_each_constant([&](Real<A>& x) {
      x = bss::load<A>(
          {{}, A::all(constants->v), A::all(constants->r), A::all(0), A::all(constants->e)});
      ++constants;
    });
  }

  bool step(const double* from, const double* to, double sigma, const double* B, double* D,
            double* e) override {
    for (std::size_t i = 0; i < kSteps * m_; ++i) e[i] = 0;
    // The ranges widen with every operation, so z's are narrowed once it has moved. That takes a
    // guess of how far the exact z is from the rounded one, which the bounds on z then confirm.
    double reach = 0x1p-53;
    for (std::size_t i = 0; i < m_; ++i) reach += 256 * sigma * row_size(B + i * m_);
    for (std::size_t k = 0; k < kSteps; k += A::kLanes) {
      // The difference is linear in ξ once its slopes are fixed, so its directions may go in
      // groups.
      for (std::size_t first = 0; first < m_; first += A::kDirections) {
        seed(from + k * m_, sigma, B, first);
        try {
          stepper_.step(state_, [&] { narrow(to + k * m_ + 1, reach); });
        } catch (const bss::Undecided&) {
          return false;
        }
        if (!state_.running.mask() || !collect(k, first, D, e)) return false;
      }
    }
    for (std::size_t i = 0; i < kSteps * m_; ++i) {
      if (i % m_ > 0 && !(A::up(sigma * (row_size(D + i * m_) + e[i])) <= reach)) return false;
    }
    return true;
  }

  Uncertain mu2(std::size_t k) const override { return mu2_[k]; }
  Uncertain tau(std::size_t k) const override { return tau_[k]; }

 private:
  /// Entry k of one of a register's numbers, or of its d.
  static double get(const auto& x, std::size_t k) {
    double entry = 0;
    std::memcpy(&entry, reinterpret_cast<const char*>(&x) + k * sizeof entry, sizeof entry);
    return entry;
  }
  static void put(auto& x, std::size_t k, double entry) {
    std::memcpy(reinterpret_cast<char*>(&x) + k * sizeof entry, &entry, sizeof entry);
  }

  static Uncertain range_of(const Real<A>& x, std::size_t lane) {
    return {get(read_out(x).v, lane), get(read_out(x).r, lane), 0};
  }

  double row_size(const double* row) const {
    double size = 0;
    for (std::size_t j = 0; j < m_; ++j) size += __builtin_fabs(row[j]);
    return A::up(size * (1 + 0x1p-52 * static_cast<double>(m_)));
  }

  void set_range(Register& x, const double* centre, double reach) const {
    for (std::size_t lane = 0; lane < A::kLanes; ++lane) {
      put(x.v, lane, centre[lane * m_]);
      put(x.r, lane, A::up(reach + 0x1p-52 * __builtin_fabs(centre[lane * m_])));
    }
  }

  void narrow(const double* z, double reach) {
    for_each_part(state_.z, [&](Real<A>& x) {
      Register value = read_out(x);
      set_range(value, z++, reach);
      x = bss::load<A>(value);
    });
  }

  void seed(const double* centre, double sigma, const double* B, std::size_t first) {
    state_.for_each_coordinate([&](Real<A>& x) {
      Register value;
      const double reach = row_size(B);
      for (std::size_t j = 0; j < A::kDirections && first + j < m_; ++j) {
        for (std::size_t lane = 0; lane < A::kLanes; ++lane) {
          put(value.d, j * A::kLanes + lane, B[first + j]);
        }
      }
      set_range(value, centre++, sigma * reach);
      value.n = A::all(reach);
      x = bss::load<A>(value);
      B += m_;
    });
  }

  /// The lanes hold step k and those after it.
  bool collect(std::size_t k, std::size_t first, double* D, double* e) {
    bool sound = true;
    for (std::size_t lane = 0; lane < A::kLanes; ++lane) {
      std::size_t row = (k + lane) * m_;
      state_.for_each_coordinate([&](const Real<A>& x) {
        const Register& value = read_out(x);
        for (std::size_t j = 0; j < A::kDirections && first + j < m_; ++j) {
          D[row * m_ + first + j] = get(value.d, j * A::kLanes + lane);
        }
        e[row] = A::up(e[row] + get(value.e, lane));
        sound = sound && e[row] + get(value.n, lane) < 0x1p400;
        ++row;
      });
      sound = sound && range_of(state_.next, lane).v < 1;
      mu2_[k + lane] = range_of(state_.mu2, lane);
      tau_[k + lane] = range_of(state_.tau, lane);
    }
    return sound;
  }

  std::size_t m_;
  Homotopy<A> state_;
  CertifiedStepper<A> stepper_;
  Uncertain mu2_[kSteps] = {}, tau_[kSteps] = {};
};

template <class L>
SlopeKernel* new_slope_kernel_of(const Shape& shape, Rule rule, bool abreast) {
  if (abreast) return new SlopeKernelOf<L, true>(shape, rule);
  return new SlopeKernelOf<L, false>(shape, rule);
}

}  // namespace smale17::detail
