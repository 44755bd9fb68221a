// Results as aligned text, CSV or JSON, and the numbers in them.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <boost/algorithm/string.hpp>
#include <nlohmann/json.hpp>

#include "solver/cli/text.hpp"

namespace smale17::detail::cli {
namespace {

std::string with_thousands(std::string digits) {
  const std::size_t sign = digits[0] == '-' ? 1 : 0;
  for (std::size_t at = digits.size(); at > 3 + sign;) digits.insert(at -= 3, ",");
  return digits;
}

Json field(const Json& row, const std::string& key) {
  for (const auto& [suffix, index] : {std::pair{"_low", 0}, {"_high", 1}}) {
    if (!key.ends_with(suffix)) continue;
    const Json pair = row.value(key.substr(0, key.rfind('_')), Json());
    return pair.is_array() ? pair[index] : Json();
  }
  return row.value(key, Json());
}

std::string csv_field(const Json& value) {
  if (value.is_number() || value.is_boolean()) return value.dump() == "null" ? "" : value.dump();
  if (value.is_null()) return "";
  std::string text = value.is_string()  ? value.get<std::string>()
                     : value.is_array() ? degrees_of(value)
                                        : value.dump();
  // A spreadsheet would run such text as a formula.
  if (text.find_first_of("=+-@\t\r") == 0) text.insert(0, "'");
  return '"' + boost::replace_all_copy(text, "\"", "\"\"") + '"';
}

}  // namespace

Table::Table(std::vector<std::string> headings) {
  for (std::string& heading : headings) {
    left_.push_back(heading.starts_with('<'));
    if (left_.back()) heading.erase(0, 1);
  }
  add(std::move(headings));
}

std::string Table::text() const {
  std::vector<std::size_t> widths(left_.size());
  for (const auto& row : rows_) {
    for (std::size_t k = 0; k < row.size(); ++k) widths[k] = std::max(widths[k], row[k].size());
  }
  std::string text;
  for (const auto& row : rows_) {
    for (std::size_t k = 0; k < row.size(); ++k) {
      const std::string gap(widths[k] - row[k].size(), ' ');
      text += "  " + (left_[k] ? row[k] + gap : gap + row[k]);
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

std::string csv(const Json& rows, const std::string& header) {
  std::vector<std::string> keys;
  boost::split(keys, header, boost::is_any_of(","));
  std::string text = header + '\n';
  for (const Json& row : rows) {
    for (const std::string& key : keys) text += csv_field(field(row, key)) + ',';
    text.back() = '\n';
  }
  return text;
}

std::string json_text(const Json& result) {
  return result.dump(1, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::string cell(const Json& value) {
  if (value.is_string()) return value.get<std::string>();
  if (value.is_number_integer()) return with_thousands(value.dump());
  if (value.is_array()) return fmt::format("[{}, {}]", cell(value[0]), cell(value[1]));
  if (!value.is_number() || std::isnan(value.get<double>())) return "-";
  const auto x = value.get<double>();
  return x >= 1e3 && x < 1e7 ? with_thousands(fmt::format("{:.0f}", x)) : fmt::format("{:.4g}", x);
}

std::string degrees_of(const Json& degrees) {
  if (degrees.is_null()) return "";
  return fmt::format("{}", fmt::join(degrees.get<std::vector<int>>(), ","));
}

}  // namespace smale17::detail::cli
