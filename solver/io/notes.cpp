#include "solver/io/notes.hpp"

#include <fmt/format.h>

#include "solver/io/advice.hpp"
#include "solver/io/formats.hpp"
#include "solver/io/spelling.hpp"

namespace smale17::detail {
namespace {

/// Names that may have been meant as constants or products. Letters such as e are mostly variables,
/// so they count only if the system has a variable to `spare`.
void add_variables(const Draft& draft, Syntax format, bool spare, std::vector<std::string>& lines) {
  constexpr std::size_t kMostLines = 6;
  if (draft.declared) return;
  for (const std::string& name : draft.variables) {
    if (draft.is_listed(name) || draft.choices.variables.contains(name)) continue;
    if (lines.size() >= kMostLines) return;
    if (const auto advice = advise_on_constant(name, draft); !advice.empty()) {
      if (spare || (name != "e" && name != "j")) {
        lines.push_back(fmt::format("'{}' is a variable here; {}", name, advice));
      }
    } else if (spare || format == Syntax::plain) {
      if (auto glued = advise_on_glued(name, draft.variables); !glued.empty()) {
        lines.push_back(std::move(glued));
      }
    }
  }
}

/// x2 beside x is what is left of x² when a page is copied.
void add_lost_powers(const Draft& draft, std::vector<std::string>& lines) {
  for (const std::string& name : draft.variables) {
    if (name == "x10") {
      lines.emplace_back("'x10' is one name, so for a power of ten write *10");
    } else if (name.size() == 2 && name[1] > '1' && is_digit(name[1]) &&
               draft.names.contains(name.substr(0, 1))) {
      lines.push_back(
          fmt::format("'{}' is one name, so for a power write {}^{}", name, name[0], name[1]));
      return;
    }
  }
}

void add_units(const Draft& draft, std::vector<std::string>& lines) {
  if (draft.declared) return;
  for (const std::string& name : draft.units) {
    // In (1 + 2*I), or beside a list of the variables, I is no surprise.
    const bool expected = !(*draft.survey)[name].loose || !draft.choices.listed.empty();
    if (((name == "i" || name == "I") && expected) || draft.choices.units.contains(name)) continue;
    lines.push_back(
        fmt::format("'{}' is read as the imaginary unit, √−1. To make it a variable, list it with "
                    "the others in "
                    "--variables",
                    name));
  }
}

}  // namespace

std::vector<std::string> notes_on(const Draft& draft, Syntax format) {
  std::vector<std::string> lines;
  const bool projective = is_projective(draft);
  if (projective && !draft.declared_homogeneous) {
    lines.push_back(
        fmt::format("The system is read as homogeneous, with {}, so a root gives only "
                    "their ratios",
                    size_of(draft)));
  }
  add_variables(draft, format, projective, lines);
  add_units(draft, lines);
  for (const auto& note : draft.notes) lines.push_back(note.second);
  for (std::string& line : lines) line += '.';
  return lines;
}

std::vector<std::string> hints_on(const Draft& draft, Syntax format) {
  std::vector<std::string> lines;
  if (draft.variables.size() > draft.equations.size()) {
    add_variables(draft, format, true, lines);
    if (!draft.declared) add_lost_powers(draft, lines);
    if (lines.empty() && draft.hints.contains("label")) lines.push_back(draft.hints.at("label"));
    return lines;
  }
  add_units(draft, lines);
  if (draft.hints.contains("exponent")) lines.push_back(draft.hints.at("exponent"));
  for (const auto& note : draft.notes) lines.push_back(note.second);
  return lines;
}

}  // namespace smale17::detail
