// The exact formula of an operation count.
//
//   std::cout << bss::cost_formula({1, 2, 3, 4, 5, 6, 7}, [](std::size_t n) { eliminate(n); });
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <iosfwd>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace bss {

/// The values of an algorithm's size parameters.
using Sizes = std::vector<std::size_t>;

/// A formula fits every count that was given. It is not proved for any other size.
struct Formula {
  /// In Python's notation, such as "7*7**log2(n) - 6*n**2". Nothing if none was found.
  std::optional<std::string> text;
  std::vector<Sizes> fitted_at;   ///< The sizes that fix its coefficients.
  std::vector<Sizes> checked_at;  ///< The others.
  /// Where it was checked, or why there is none.
  std::string note;

  explicit operator bool() const { return text.has_value(); }
};
std::ostream& operator<<(std::ostream& out, const Formula& formula);

/// What a formula may be made of. Its coefficients are rational.
enum class Terms {
  /// Powers. A size that is always a power of two may also occur as log2(n) and as b**log2(n).
  polynomial,
  /// If none of those fits: the same for powers of three, 2**n, 3**n, 4**n and (-1)**n. With more
  /// terms a false fit is easier, so check what is found at larger sizes, as `cost` does.
  all,
};

/// At least three counts must be left over as checks.
Formula find_formula(const std::map<Sizes, std::uint64_t>& counts,
                     const std::vector<std::string>& names, Terms terms = Terms::polynomial);

namespace detail {

/// With `advise`, a failure is followed by a search for sizes that would do.
Formula formula_of(const std::map<Sizes, mpq_class>& counts, const std::vector<std::string>& names,
                   Terms terms, bool advise = true);

}  // namespace detail

/// The formula of what `block(n)` costs. It is `cost` with five samples and no larger sizes, for a
/// block that takes no Machine. There is no formula if the counts of one size differ, so let it
/// draw new data each time.
Formula cost_formula(const std::vector<std::size_t>& sizes,
                     const std::function<void(std::size_t)>& block);
Formula cost_formula(const std::vector<Sizes>& sizes, const std::vector<std::string>& names,
                     const std::function<void(const Sizes&)>& block);

}  // namespace bss
