#include "solver/study/json.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "solver/io/read.hpp"
#include "solver/io/source.hpp"
#include "solver/run/result.hpp"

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

std::string detail::status_word(const Json& word, std::initializer_list<std::string_view> others) {
  std::vector<std::string_view> known(others);
  for (const Status status : up_to(Status::not_proved)) known.push_back(name(status));
  if (word.is_string() && std::count(known.begin(), known.end(), word.get<std::string>()) > 0)
    return word.get<std::string>();
  throw InputError(fmt::format("damaged record (unknown word {})", printable(word.dump())));
}

}  // namespace smale17
