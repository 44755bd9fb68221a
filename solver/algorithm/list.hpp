// The specialisations of a template for consecutive values of an enumeration, as a list. So a new
// start or step rule needs only to be included.
#pragma once

#include <tuple>

namespace smale17::detail {

/// The tuple of Of<first>, Of<first + 1>, …, for as long as those are defined.
template <class Enum, template <Enum> class Of, int first, class... Found>
constexpr auto list_from() {
  if constexpr (requires { sizeof(Of<static_cast<Enum>(first)>); }) {
    return list_from<Enum, Of, first + 1, Found..., Of<static_cast<Enum>(first)>>();
  } else {
    return std::tuple<Found...>();
  }
}

/// Calls `visit` on an Of<value>, if there is one. The values start at −1, and 0 may have none.
template <class Enum, template <Enum> class Of, int k = -1>
void dispatch(Enum value, auto&& visit) {
  if constexpr (requires { sizeof(Of<static_cast<Enum>(k)>); }) {
    if (value == static_cast<Enum>(k)) return visit(Of<static_cast<Enum>(k)>());
    dispatch<Enum, Of, k + 1>(value, visit);
  } else if constexpr (k == 0) {
    dispatch<Enum, Of, 1>(value, visit);
  }
}

}  // namespace smale17::detail
