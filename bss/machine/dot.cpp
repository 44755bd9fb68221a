// A sum of products with no register between its operations. The bill comes at the end.

#include "bss/arithmetic/rounding.hpp"
#include "bss/machine/number.hpp"

namespace bss {
namespace {

using Operands = const Number* const*;

/// Nothing unless every operand is the machine's and is held as a T.
template <class T, class Product, class Sum>
std::optional<T> folded(Operands a, Operands b, std::size_t length, Product product, Sum sum) {
  T total{};
  for (std::size_t k = 0; k < length; ++k) {
    const detail::Held &x = read_out(*a[k]).value, &y = read_out(*b[k]).value;
    const T *u = std::get_if<T>(&x.cell), *v = std::get_if<T>(&y.cell);
    if (u == nullptr || v == nullptr || x.machine != detail::running->serial ||
        y.machine != x.machine) {
      return std::nullopt;
    }
    total = k == 0 ? product(*u, *v) : sum(total, product(*u, *v));
  }
  return total;
}

/// Nothing where the operators must do it, as at a fault.
std::optional<detail::Cell> quick_dot(Operands a, Operands b, std::size_t length) {
  const detail::MachineState& machine = *detail::running;
  if (machine.mixed || machine.room) return std::nullopt;
  if (machine.hardware_bits != 0) {
    const auto short_if_asked = [&](double x) {
      return machine.hardware_bits == 24 ? static_cast<float>(x) : x;
    };
    const auto total = folded<double>(
        a, b, length, [&](double x, double y) { return short_if_asked(x * y); },
        [&](double x, double y) { return short_if_asked(x + y); });
    return total && std::isfinite(*total) ? std::optional(*total) : std::nullopt;
  }
  if (!machine.format.quick) return std::nullopt;
  const auto by = [&](auto function) {
    return [&machine, function](const Float& x, const Float& y) {
      return detail::rounded_quickly(machine.format, function, x.get(), y.get());
    };
  };
  try {
    return folded<Float>(a, b, length, by(mpfr_mul), by(mpfr_add));
  } catch (const Fault&) {
    return std::nullopt;
  }
}

}  // namespace

Number dot(Operands a, Operands b, std::size_t length) {
  using detail::Chosen;
  detail::MachineState& machine = detail::running_machine();
  machine.follow();
  std::optional<detail::Cell> cell = quick_dot(a, b, length);
  if (!cell || detail::this_thread.waived) {
    Number sum = *a[0] * *b[0];
    for (std::size_t k = 1; k < length; ++k) sum += *a[k] * *b[k];
    return sum;
  }
  Lineage sum;
  std::uint64_t nonscalar = 0;
  for (std::size_t k = 0; k < length; ++k) {
    const Lineage x = read_out(*a[k]).carried, y = read_out(*b[k]).carried;
    Lineage product = Lineage::either(x, y);
    ++product.depth;
    sum = Lineage::either(sum, product);
    sum.depth += k > 0 ? 1 : 0;
    nonscalar += x.input && y.input ? 1 : 0;
  }
  Chosen::charge(Kind::mul, length);
  Chosen::charge(Kind::add, length - 1);
  Chosen::charge(Kind::traced, 2 * length - 1);
  Chosen::charge(Kind::nonscalar, nonscalar);
  Chosen::reach(sum.depth);
  return load<OfMachine>({{*std::move(cell), machine.serial, NAN, {}}, sum});
}

}  // namespace bss
