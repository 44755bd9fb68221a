// The pair that a Variant gives.
#pragma once

#include "solver/algorithm/homotopy.hpp"
#include "solver/algorithm/starts/start.hpp"

namespace smale17::detail {

template <>
struct Start<Algorithm::own> {
  static constexpr StartTraits traits{.name = "own", .paths = "paths from the variant's start"};

  template <bss::Scalar A>
  static std::optional<StartPair<A>> pair(const Machine<A>& machine, const Draw<A>& draw) {
    if constexpr (std::same_as<A, bss::Mpfr>) {
      const bss::Scope scope(phase::start_pair);
      StartPair<A> pair = machine.parts.start(machine);
      to_sphere(pair.g, machine.shape.N(), "system", "Weyl coordinates");
      to_sphere(pair.eta, machine.shape.n() + 1, "point", "coordinates, x0 first");
      check_root(machine, pair, draw.least_bits);
      return pair;
    }
    return std::nullopt;
  }

 private:
  using Mpfr = bss::Mpfr;

  static void to_sphere(Vector<Mpfr>& x, std::size_t size, const std::string& what,
                        const std::string& entries) {
    if (x.size() != size) {
      throw InputError("the start's " + what + " has " + std::to_string(x.size()) +
                       " entries, and these degrees need " + std::to_string(size) + " " + entries);
    }
    bool is_zero = true;
    for_each_part(x, [&](const Real<Mpfr>& y) { is_zero &= mpfr_zero_p(read_out(y).get()) != 0; });
    if (is_zero) throw InputError("the start's " + what + " is zero");
    normalise(x);
  }

  /// Off the bill. A root in doubles passes, and so does one that a coarse machine has rounded.
  template <bss::Scalar A>
  static void check_root(const Machine<A>& machine, const StartPair<A>& pair, long bits) {
    constexpr long kDoublesPass = 40, kSpare = 4;
    bss::Ledger waived;
    const bss::Account account(waived);
    const Shape& shape = machine.shape;
    Vector<A> value(shape.n());
    Matrix<A> jacobian(shape.n(), shape.n() + 1);
    Evaluator<A>(shape).value_and_jacobian(step_form(machine, pair.g), pair.eta, value, jacobian);
    const double log2_residual = std::log2(A::to_double(read_out(norm_squared(value)))) / 2;
    const double rounding = std::log2(shape.D() * std::sqrt(shape.N()));
    if (log2_residual <= rounding - static_cast<double>(std::min(bits - kSpare, kDoublesPass)))
      return;
    throw InputError(
        "the start's point is not a root of its system: at norm 1, the residual is about 1e" +
        std::to_string(std::lround(log2_residual * std::log10(2.0))));
  }
};

}  // namespace smale17::detail
