// C's library takes its arguments for bytes, so it would go wrong on counted numbers with no word
// from the compiler. These overloads are preferred to its own. Each is right, or says what to
// write.
#pragma once

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "bss/core/decimal.hpp"
#include "bss/machine/number.hpp"

namespace bss {
namespace detail {

/// A counted number that is more than its bytes.
template <class X>
concept Owning = ScalarNumber<X> && !std::is_trivially_copyable_v<X>;

/// What printf gets for an argument. Its digits cannot steer a proof, so any number has them.
template <class T>
auto printable(const T& x) {
  if constexpr (std::same_as<T, Number>) {
    return isfinite(x) ? nearest_double(parse_decimal(decimal_text(x, 40))) : to_double(x);
  } else if constexpr (ScalarReal<T>) {
    return []<class A>(const Real<A>& y) { return A::to_double(read_out(y)); }(x);
  } else {
    return x;
  }
}

}  // namespace detail

// NOLINTBEGIN(bugprone-macro-parentheses)
#define BSS_PRINTS(name)                                                                      \
  template <class... T>                                                                       \
  requires(detail::ScalarReal<std::remove_cvref_t<T>> || ...) int(name)(T && ... arguments) { \
    constexpr auto kPlain = &::name;                                                          \
    return kPlain(detail::printable<std::decay_t<T>>(arguments)...);                          \
  }
#define BSS_REFUSED(name, advice)                                                    \
  template <class... T>                                                              \
  requires(detail::Owning<std::remove_cv_t<std::remove_pointer_t<T>>> ||             \
           ...) int(name)(T... /*arguments*/) {                                      \
    static_assert(sizeof...(T) == 0, #name " cannot take counted numbers. " advice); \
    return 0;                                                                        \
  }
// NOLINTEND(bugprone-macro-parentheses)

BSS_PRINTS(printf)
BSS_PRINTS(fprintf)
BSS_PRINTS(sprintf)
BSS_PRINTS(snprintf)
BSS_REFUSED(scanf, "Write std::cin >> x")
BSS_REFUSED(fscanf, "Read from a std::ifstream with >>")
BSS_REFUSED(sscanf, "Read from a std::istringstream with >>")
BSS_REFUSED(fread, "Read doubles, and load each with machine.real")
BSS_REFUSED(fwrite, "Write static_cast<double>(x) for each")
BSS_REFUSED(qsort, "Write std::sort")
BSS_REFUSED(free, "Write new[] and delete[], or std::vector, in place of malloc and free")
BSS_REFUSED(realloc, "Write std::vector")

#undef BSS_PRINTS
#undef BSS_REFUSED

template <detail::Owning X>
void*(memmove)(X* to, const X* from, std::size_t bytes) {
  const std::vector<X> entries(from, from + bytes / sizeof(X));
  std::copy(entries.begin(), entries.end(), to);
  return to;
}

template <detail::Owning X>
void*(memcpy)(X* to, const X* from, std::size_t bytes) {
  return bss::memmove(to, from, bytes);
}

template <detail::Owning X>
void*(memset)(X* to, int byte, std::size_t bytes) {
  if (byte != 0) throw std::invalid_argument("memset fills counted numbers only with 0");
  std::fill_n(to, bytes / sizeof(X), X());
  return to;
}

/// Output, with six places as for a double.
template <detail::ScalarReal X>
std::string to_string(const X& x) {
  return std::to_string(detail::printable(x));
}

}  // namespace bss

// Unlike those of std_math.hpp these cannot be opt-in, since the call would compile without them.
namespace std {

// NOLINTBEGIN(misc-unused-using-decls)
using bss::fread, bss::fwrite, bss::qsort, bss::free, bss::realloc;
using bss::memmove, bss::memcpy, bss::memset;
using bss::printf, bss::fprintf, bss::sprintf, bss::snprintf, bss::scanf, bss::fscanf, bss::sscanf;
// NOLINTEND(misc-unused-using-decls)

}  // namespace std
