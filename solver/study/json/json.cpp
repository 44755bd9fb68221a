#include "solver/study/json.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "solver/io/read.hpp"
#include "solver/io/source.hpp"

namespace smale17 {

Json read_json(const std::filesystem::path& file) {
  const detail::Source source(read_bytes(file), file.string());
  const std::string_view text = source.text();
  // Copying or printing a value recurses, so its depth is limited as an expression's is.
  const auto shallow = [&](int depth, Json::parse_event_t, Json&) {
    if (depth > 200) source.fail("the JSON is nested more than 200 deep");
    return true;
  };
  try {
    return Json::parse(text, shallow);
  } catch (const Json::parse_error& error) {
    const std::string_view what = error.what();
    source.fail(text.substr(std::min(error.byte - 1, text.size())),
                "this is not JSON: " + detail::printable(what.substr(what.find(": ") + 2), 200));
  } catch (const Json::exception& error) {
    source.fail("this is not JSON: " + detail::printable(error.what(), 200));
  }
}

void detail::check_format(const Json& format) {
  if (format == kFormat) return;
  throw InputError(fmt::format("format {} is not one that this release reads ({})",
                               printable(format.dump()), kFormat));
}

}  // namespace smale17
