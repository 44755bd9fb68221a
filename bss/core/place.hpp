// The line of the user's code at which the machine works, for an arithmetic that asks.
#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <type_traits>

#include "bss/core/setting.hpp"

namespace bss {

/// A line of source. Its texts last as long as the program. With a null file it is unknown.
struct Place {
  const char* file = nullptr;
  int line = 0;
  const char* function = nullptr;

  /// As a default argument, it is the line of the call.
  static constexpr Place here(const char* file = __builtin_FILE(), int line = __builtin_LINE(),
                              const char* function = __builtin_FUNCTION()) {
    return {file, line, function};
  }
};

/// By their texts, and not by their addresses.
bool operator<(const Place& a, const Place& b);
inline bool operator==(const Place& a, const Place& b) { return !(a < b) && !(b < a); }

namespace detail {

using bss::Place;
[[gnu::tls_model("initial-exec")]] inline constinit thread_local Place current_place;

/// The text after "file:line: ", if the place is known.
std::string placed(const Place& place, const std::string& text);

/// While it lives, the thread is at `place`. The outermost counts, since that is the user's.
class At : Pinned {
 public:
  explicit At(const Place& place) : outermost_(current_place.file == nullptr) {
    if (outermost_) current_place = place;
  }
  ~At() {
    if (outermost_) current_place.file = nullptr;
  }

 private:
  bool outermost_;
};

/// An operand and its line. An operator has no default arguments, but a conversion to this has.
template <class Number>
class Placed : Pinned {
 public:
  Placed(const Number& x, Place place = Place::here()) : place(place), number_(&x) {}
  template <class T>
  requires std::constructible_from<Number, const T&> Placed(const T& x, Place place = Place::here())
      : place(place) {
    const At at(place);
    number_ = &own_.emplace(x);
  }
  const Number& get() const { return *number_; }

  const Place place;

 private:
  std::optional<Number> own_;
  const Number* number_;
};

/// The same for the operand of ++ and --.
template <class Number>
struct Target {
  Target(Number& x, Place place = Place::here()) : x(x), place(place) {}
  Number& x;
  Place place;
};

/// It names the line of an operation that decides something.
template <class A>
concept WantsPlaces = A::wants_places;
/// It knows the line of every operation.
template <class A>
concept WantsLines = A::wants_lines;

struct NoPlace {
  NoPlace() = default;
  explicit NoPlace(const Place& /*place*/) {}
};

/// An At that vanishes where A asks for none.
template <class A>
using AtOf = std::conditional_t<WantsPlaces<A>, At, NoPlace>;

template <class Operand>
[[gnu::always_inline]] inline auto at([[maybe_unused]] const Operand& x) {
  if constexpr (requires { x.place; }) {
    return At(x.place);
  } else {
    return NoPlace();
  }
}

}  // namespace detail
}  // namespace bss
