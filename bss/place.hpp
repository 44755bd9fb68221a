// The line of the user's code at which the machine decides something, for an arithmetic that asks.
#pragma once

#include <concepts>
#include <optional>

namespace bss::detail {

/// As a default argument, it is the line of the call.
struct Place {
  const char* file = nullptr;
  int line = 0;

  static constexpr Place here(const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
    return {file, line};
  }
};
[[gnu::tls_model("initial-exec")]] inline constinit thread_local Place current_place;

/// While it lives, the thread is at `place`. The outermost counts, since that is the user's.
class At {
 public:
  explicit At(Place place) : outermost_(current_place.file == nullptr) {
    if (outermost_) current_place = place;
  }
  ~At() {
    if (outermost_) current_place = {};
  }
  At(const At&) = delete;
  At& operator=(const At&) = delete;

 private:
  bool outermost_;
};

/// An operand and its line. An operator has no default arguments, but a conversion to this has.
template <class Number>
class Placed {
 public:
  Placed(const Number& x, Place place = Place::here()) : place(place), number_(&x) {}
  template <std::convertible_to<Number> T>
  Placed(const T& x, Place place = Place::here()) : place(place), own_(x), number_(&*own_) {}
  Placed(const Placed&) = delete;
  Placed& operator=(const Placed&) = delete;
  const Number& get() const { return *number_; }

  const Place place;

 private:
  std::optional<Number> own_;
  const Number* number_;
};

template <class A>
concept WantsPlaces = A::wants_places;

struct NoPlace {};

}  // namespace bss::detail
