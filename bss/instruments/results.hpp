// What an algorithm returns, taken apart into its leaves, and how many of their digits are right.
#pragma once

#include <iterator>
#include <tuple>

#include "bss/arithmetic/exact.hpp"
#include "bss/machine/machine.hpp"

namespace bss {

/// An instrument was given nothing that it could check, or a result that it cannot look into.
class NotChecked : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

struct Leaf {
  enum class Kind {
    counted,   ///< A number of the machine.
    rational,  ///< A plain integer, fraction or truth value.
    floating,  ///< A plain float, of whose rounding nothing is known, or what varies by run.
    text,      ///< Anything else that holds no number. It is right if it is the same.
    opaque,    ///< It holds no counted number, but may hold others.
  };
  Kind kind = Kind::text;
  /// Balls around the real part and, if it is complex, the imaginary one. None if it is not finite.
  std::vector<Enclosure> parts{};
  std::string text{};
  /// For a number with a shadow: the bits that each line has cost it.
  std::vector<std::pair<Place, double>> losses{};
  std::vector<std::uint32_t> terms{};  ///< For a ranged number, they take the place of its parts.

  /// Whether a proof vouches for it.
  bool is_checked() const { return kind != Kind::floating && kind != Kind::opaque; }
};

// In a proof these give each number `digits` proved digits.
Leaf leaf_of(const Number& x, long digits);
Leaf leaf_of(const ComplexNumber& z, long digits);
Leaf leaf_of(const Real<Exact>& x, long digits);
Leaf leaf_of(const Complex<Exact>& z, long digits);
Leaf leaf_of(const Real<Mpfr>& x, long digits);
Leaf leaf_of(const Complex<Mpfr>& z, long digits);
/// A plain number of one part or two. Each is q·2^e.
Leaf plain_leaf(Leaf::Kind kind, const std::vector<std::pair<mpq_class, long>>& parts, long digits);

/// An algorithm as the instruments see it. It runs on the machine, and gives leaf_of its results.
using Run = std::function<std::vector<Leaf>(Machine& machine, long digits)>;

/// What an error is relative to.
enum class Error {
  entry,     ///< The number itself.
  norm,      ///< The Euclidean norm of all counted numbers.
  absolute,  ///< Nothing.
};

/// For each leaf, a lower bound on its correct significant digits, in hundredths. It is infinite if
/// the leaf is exact. A true zero has no digits, so its error is taken as it is.
std::vector<double> correct_digits(const std::vector<Leaf>& rounded,
                                   const std::vector<Leaf>& proved, Error error);
/// The largest of those errors, rounded down. It is infinite where they do not even match in kind.
double largest_error(const std::vector<Leaf>& rounded, const std::vector<Leaf>& proved,
                     Error error);

namespace detail {

template <class T>
inline constexpr bool kIsTest = false;
template <class A>
inline constexpr bool kIsTest<Test<A>> = true;

Leaf floating_leaf(std::initializer_list<long double> parts);
[[noreturn]] void unknown_leaf();

template <class T>
void add_leaves(std::vector<Leaf>& leaves, const T& value, long digits) {
  const auto add = [&](const auto& part) { add_leaves(leaves, part, digits); };
  if constexpr (kIsTest<T> || std::is_integral_v<T> || std::is_enum_v<T>) {
    using Whole = std::conditional_t<std::is_unsigned_v<T>, unsigned long, long>;
    add(mpq_class(static_cast<Whole>(value)));
  } else if constexpr (std::is_floating_point_v<T>) {
    leaves.push_back(floating_leaf({value}));
  } else if constexpr (std::same_as<T, mpq_class> || std::same_as<T, mpz_class>) {
    leaves.push_back(plain_leaf(Leaf::Kind::rational, {{value, 0}}, digits));
  } else if constexpr (std::convertible_to<T, std::string_view>) {
    leaves.push_back({Leaf::Kind::text, {}, std::string(std::string_view(value))});
  } else if constexpr (requires { value.reshaped(); }) {  // a matrix of Eigen's
    for (const auto& entry : value.reshaped()) add(entry);
  } else if constexpr (requires { std::begin(value); }) {
    for (const auto& entry : value) add(entry);
  } else if constexpr (requires { floating_leaf({value.real(), value.imag()}); }) {
    leaves.push_back(floating_leaf({value.real(), value.imag()}));
  } else if constexpr (requires { leaf_of(value, digits); }) {
    leaves.push_back(leaf_of(value, digits));
  } else if constexpr (requires { std::tuple_size<T>::value; }) {
    std::apply([&](const auto&... parts) { (add(parts), ...); }, value);
  } else if constexpr (requires { value.has_value() && &*value; }) {
    if (value.has_value()) add(*value);
  } else if constexpr (requires { value.valueless_by_exception(); }) {
    std::visit(add, value);
  } else if constexpr (std::same_as<T, Enclosure> ||
                       (std::is_trivially_copyable_v<T> && !std::is_pointer_v<T>)) {
    if (!std::is_empty_v<T>) leaves.push_back({Leaf::Kind::opaque});
  } else {
    unknown_leaf();
  }
}

/// What `algorithm(argument)` returns, with std::monostate for nothing and a bool for a comparison.
template <class Algorithm, class Argument>
auto output_of(Algorithm& algorithm, Argument&& argument) {
  using Output = std::decay_t<decltype(algorithm(std::forward<Argument>(argument)))>;
  if constexpr (std::is_void_v<Output>) {
    algorithm(std::forward<Argument>(argument));
    return std::monostate();
  } else if constexpr (kIsTest<Output>) {
    return static_cast<bool>(algorithm(std::forward<Argument>(argument)));
  } else {
    return algorithm(std::forward<Argument>(argument));
  }
}

}  // namespace detail

/// Numbers and comparisons, alone or in containers, tuples, optionals, variants and Eigen's
/// matrices. Throws NotChecked for anything else that could hold a counted number.
template <class T>
std::vector<Leaf> leaves_of(const T& output, long digits) {
  std::vector<Leaf> leaves;
  detail::add_leaves(leaves, output, digits);
  return leaves;
}

}  // namespace bss
