// Runs an algorithm as the machine with infinite precision would.
//
//   const auto proof = bss::prove([]<class A>(A) { return sqrt(bss::Real<A>(2)); }, {.digits =
//   30}); std::cout << std::setprecision(30) << proof.value << ' ' << proof.ledger.total();
#pragma once

#include <cstdint>
#include <functional>
#include <iterator>
#include <optional>
#include <tuple>
#include <type_traits>
#include <utility>
#include <variant>

#include "bss/arithmetic/exact.hpp"
#include "bss/complex.hpp"
#include "bss/not_proved.hpp"

namespace bss {

struct ProofCost {
  Ledger ledger;           ///< Of one run: what the real machine is charged.
  long bits = 0;           ///< The most that the last run needed.
  int runs = 0;            ///< Those that were given up included.
  std::uint64_t ties = 0;  ///< Comparisons of equal numbers that its balls left open.
};

template <class T>
struct Proof : ProofCost {
  T value;
};

namespace detail {

/// Calls `run`, which computes with Exact, until a call ends with everything decided. The thread is
/// charged for that call alone.
ProofCost run_until_proved(const std::function<void()>& run, const ProofOptions& options);

/// Calls number(x) for each counted x in `value`, and other(x) for each other leaf.
template <class T, class OfNumber, class OfOther>
void for_each_leaf(const T& value, const OfNumber& number, const OfOther& other) {
  const auto enter = [&](const auto& part) { for_each_leaf(part, number, other); };
  if constexpr (
      requires { read_out(value); } || requires { read_out(value.im); }) {
    number(value);
  } else if constexpr (requires { value.reshaped(); }) {  // a matrix of Eigen's
    for (const auto& entry : value.reshaped()) enter(entry);
  } else if constexpr (requires { std::begin(value); }) {
    for (const auto& entry : value) enter(entry);
  } else if constexpr (requires { std::tuple_size<T>::value; }) {
    std::apply([&](const auto&... parts) { (enter(parts), ...); }, value);
  } else if constexpr (requires { value.has_value() && &*value; }) {
    if (value.has_value()) enter(*value);
  } else {
    other(value);
  }
}

/// What `algorithm(A{})` returns, with std::monostate for nothing and a bool for a comparison.
template <class A, class Algorithm>
auto output_of(Algorithm& algorithm) {
  using Output = std::decay_t<decltype(algorithm(A{}))>;
  if constexpr (std::is_void_v<Output>) {
    algorithm(A{});
    return std::monostate();
  } else if constexpr (std::same_as<Output, Test<A>>) {
    return static_cast<bool>(algorithm(A{}));
  } else {
    return algorithm(A{});
  }
}

}  // namespace detail

/// Calls `algorithm(A{})` for an arithmetic A of its choice, several times if need be. So the
/// algorithm must load its own input, and do the same each time. The counted numbers that it
/// returns, alone or in containers, tuples and matrices, come with `options.digits` proved digits.
/// Throws NotProved, or the Fault of the real machine.
template <class Algorithm>
auto prove(Algorithm&& algorithm, const ProofOptions& options = {}) {
  using Output = decltype(detail::output_of<Exact>(algorithm));
  const auto enclose = [&](const auto& x) {
    if constexpr (requires { x.im; }) {
      Exact::enclose(read_out(x.re), read_out(x.im), options.digits);
    } else {
      Exact::enclose(read_out(x), options.digits);
    }
  };
  std::optional<Output> output;
  ProofCost cost = detail::run_until_proved(
      [&] {
        output.reset();
        output.emplace(detail::output_of<Exact>(algorithm));
        detail::for_each_leaf(*output, enclose, [](const auto& /*plain*/) {});
      },
      options);
  return Proof<Output>{std::move(cost), std::move(*output)};
}

}  // namespace bss
