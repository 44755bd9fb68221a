#pragma once

#include <filesystem>
#include <initializer_list>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

namespace smale17 {

/// Include <nlohmann/json.hpp> to look inside.
using Json = nlohmann::ordered_json;

/// The version of every result, record file and baseline that this release writes.
inline constexpr int kFormat = 1;

/// The JSON in a file, in any encoding that the readers of systems take. Throws InputError.
Json read_json(const std::filesystem::path& file);

namespace detail {
/// Throws InputError unless this release reads files of that format.
void check_format(const Json& format);
/// A stored `word`, which is damaged unless it names a Status or is one of the `others`.
std::string status_word(const Json& word, std::initializer_list<std::string_view> others = {});
}  // namespace detail

}  // namespace smale17
