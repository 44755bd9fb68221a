// Reads PHCpack's solution lists.

#include <algorithm>
#include <optional>

#include "solver/io/formats.hpp"
#include "solver/io/read.hpp"
#include "solver/io/write.hpp"

namespace smale17 {
namespace detail {
namespace {

constexpr std::string_view kOpening = "the solution for t";

/// Removes the first word from `text` and returns it.
std::string_view take_word(std::string_view& text) {
  const std::string_view word = text.substr(0, text.find(' '));
  text = trim(text.substr(word.size()));
  return word;
}

/// Removes blank lines and the line after them from `text`, and returns that line.
std::string_view take_filled_line(std::string_view& text) {
  text = trim(text);
  return take_line(text);
}

/// The text after the last heading, since phc's own output gives its final list last. A file that
/// holds a list alone needs no heading.
std::string_view find_list(const Source& source) {
  std::optional<std::string_view> list;
  for (std::string_view text = source.text(); !text.empty();) {
    const std::string_view line = take_filled_line(text);
    if (line.starts_with("THE ") && line.find("SOLUTIONS") < line.find(':')) list = text;
  }
  if (list) return *list;
  std::string_view text = source.text();
  take_filled_line(text);
  if (take_filled_line(text).starts_with("==")) return source.text();
  source.fail("there is no solution list: it starts at a line 'THE SOLUTIONS :'");
}

class ListReader {
 public:
  ListReader(const Source& source, const SparseSystem& system) : source_(source), system_(system) {}

  std::vector<ExactPoint> read() {
    std::string_view header = take_filled_line(text_);
    const std::string_view count = take_word(header), dimension = take_word(header);
    if (!is_decimal(count) || !is_decimal(dimension)) {
      source_.fail(count, "expected the number of solutions and the number of variables");
    }
    if (number(dimension) != system_.variables.size()) {
      source_.fail(dimension, fmt::format("the list has {} variables, but the system has {}",
                                          printable(dimension), system_.variables.size()));
    }
    std::vector<ExactPoint> points;
    while (!text_.empty()) {
      if (take_filled_line(text_).starts_with(kOpening)) points.push_back(point());
    }
    if (number(count) != points.size()) {
      source_.fail(count, fmt::format("the list declares {} solutions, but has {}",
                                      printable(count), points.size()));
    }
    return points;
  }

 private:
  Rational number(std::string_view word) {
    if (!is_decimal(word)) {
      source_.fail(word,
                   fmt::format("expected a number such as -1.5E-03, found '{}'", printable(word)));
    }
    try {
      meter_.spend(500);
      return meter_.decimal(word);
    } catch (const LimitError& error) {
      source_.fail(word, error.what());
    }
  }

  std::size_t index_of(std::string_view name) const {
    for (const auto* names : {&system_.variables, &aliases_}) {
      const auto found = std::find(names->begin(), names->end(), name);
      if (found != names->end()) return static_cast<std::size_t>(found - names->begin());
    }
    source_.fail(name, fmt::format("'{}' is not a variable of the system", printable(name)));
  }

  ExactPoint point() {
    ExactPoint values(system_.variables.size());
    std::vector<bool> seen(values.size());
    std::string_view line;
    for (std::size_t k = 0; k < values.size(); ++k) {
      line = take_filled_line(text_);
      const std::size_t colon = line.find(':');
      if (colon == std::string_view::npos || line.starts_with("==")) {
        source_.fail(line, "this solution lacks a variable: expected 'name : re im'");
      }
      const std::size_t index = index_of(trim(line.substr(0, colon)));
      if (seen[index]) source_.fail(line, "this solution gives a variable twice");
      seen[index] = true;
      std::string_view parts = trim(line.substr(colon + 1));
      values[index].re = number(take_word(parts));
      values[index].im = number(take_word(parts));
      if (!parts.empty()) source_.fail(parts, "expected the end of the line after 'name : re im'");
    }
    if (!system_.projective()) values.insert(values.begin(), ExactComplex{1, 0});
    if (std::all_of(values.begin(), values.end(), is_zero)) {
      source_.fail(line, "all coordinates are zero, which is no projective point");
    }
    return values;
  }

  const Source& source_;
  const SparseSystem& system_;
  std::vector<std::string> aliases_ = phcpack_names(system_.variables);
  std::string_view text_ = find_list(source_);
  Meter meter_;
};

}  // namespace
}  // namespace detail

std::vector<ExactPoint> parse_solutions(std::string_view bytes, const SparseSystem& system,
                                        const std::string& origin) {
  const detail::Source source(bytes, origin);
  return detail::ListReader(source, system).read();
}

}  // namespace smale17
