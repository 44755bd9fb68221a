// The plain reports. Each is made from the object that --json prints, so the two cannot differ.
#pragma once

#include "solver/study/json.hpp"

namespace smale17::detail::cli {

std::string json_text(const Json& result);
std::string solve_text(const Json& result);
std::string certify_text(const Json& result);
std::string study_text(const Json& result);
std::string study_csv(const Json& result);
std::string regress_text(const Json& result);

class Table {
 public:
  /// A heading that starts with '<' is that of a column aligned to the left.
  explicit Table(std::vector<std::string> headings);
  void add(std::vector<std::string> row) { rows_.push_back(std::move(row)); }
  std::string text() const;

 private:
  std::vector<bool> left_;
  std::vector<std::vector<std::string>> rows_;
};

/// A row for each object, with the keys of `header`.
/// A key "x_low" or "x_high" reads the pair under "x".
std::string csv(const Json& rows, const std::string& header);

/// An integer with its thousands marked, another number to four digits, a string as it is, a pair
/// as an interval, and "-" for null or no number.
std::string cell(const Json& value);

/// "2,2,3" from an array.
std::string degrees_of(const Json& degrees);

}  // namespace smale17::detail::cli
