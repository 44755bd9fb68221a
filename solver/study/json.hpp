// Results as JSON, and stored JSON read back.
#pragma once

#include <filesystem>
#include <initializer_list>
#include <nlohmann/json_fwd.hpp>

#include "solver/run/result.hpp"

namespace smale17 {

/// Include <nlohmann/json.hpp> to look inside.
using Json = nlohmann::ordered_json;

/// The version of every result, record file and baseline that this release writes.
inline constexpr int kFormat = 1;

/// The JSON in a file, in any encoding that the readers of systems take. Throws InputError.
Json read_json(const std::filesystem::path& file);

Json to_json(const Shape& shape);
Json to_json(const Certificate& certificate);
/// The object that `smale17 solve --json` prints.
Json to_json(const SparseSystem& system, const Result& result);

/// Its keys "root" and "radius", if the certificate has a root.
Json root_json(const SparseSystem& system, const Certificate& certificate);

/// {"setup": operations, "floor": …}
Json operations_by_phase(const bss::Ledger& ledger);

struct StoredPoint {
  ExactPoint point;
  Scaling scaling;  ///< Of its certificate.
};

/// The point of a stored result. Throws InputError if there is none that fits `shape`.
StoredPoint read_point(const std::filesystem::path& file, const Shape& shape);

namespace detail {
/// Throws InputError unless this release reads files of that format.
void check_format(const Json& format);
/// A stored `word`, which is damaged unless it names a Status or is one of the `others`.
std::string status_word(const Json& word, std::initializer_list<std::string_view> others = {});
/// Throws the InputError for a stored setting that this release does not know.
[[noreturn]] void refuse_setting(const Json& word);

/// The one of `values` that a stored word names. Throws InputError if it names none.
template <class Values>
auto named(const Json& word, const Values& values) {
  for (const auto value : values) {
    if (word == name(value)) return value;
  }
  refuse_setting(word);
}
}  // namespace detail

}  // namespace smale17
