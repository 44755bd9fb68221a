// Chooses among the readings of an input, and says what the user may not expect of the one chosen.
#include "solver/io/read.hpp"

#include <fmt/ranges.h>

#include <deque>

#include "solver/io/advice.hpp"
#include "solver/io/formats.hpp"

namespace smale17 {
namespace detail {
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
                    "the others in --variables",
                    name));
  }
}

/// For a square system. Each is a sentence.
std::vector<std::string> notes_on(const Draft& draft, Syntax format) {
  std::vector<std::string> lines;
  const bool projective = is_projective(draft);
  if (projective && !draft.declared_homogeneous) {
    lines.push_back(
        fmt::format("The system is read as homogeneous, with {}, so a root gives only their ratios",
                    size_of(draft)));
  }
  add_variables(draft, format, projective, lines);
  add_units(draft, lines);
  for (const auto& note : draft.notes) lines.push_back(note.second);
  for (std::string& line : lines) line += '.';
  return lines;
}

/// For a reading that is not square: what may be the cause. They lack their full stops.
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

/// A reading to try if the usual one is not square.
struct Alternative {
  Choices choices;
  std::string claim, remedy;
};

class Interpreter {
 public:
  /// Messages about the input as a whole name `whole`.
  Interpreter(const std::deque<Source>& parts, const Source& whole, Syntax format)
      : parts_(parts), whole_(whole), format_(format) {
    for (const Source& part : parts) survey(part, format, survey_);
  }

  /// The usual reading if it is square, and else the only other one that is. `listed` is checked
  /// already, and may be empty.
  SparseReading run(const std::vector<std::string>& listed) const {
    Draft draft(survey_, {listed, {}, {}});
    try {
      read(draft);
    } catch (const ShapeError& error) {
      return recover(draft, error);
    }
    check_commas(draft);
    return finish(std::move(draft));
  }

 private:
  void read(Draft& draft) const {
    for (const Source& part : parts_) {
      const std::size_t before = draft.equations.size();
      read_source(part, format_, draft);
      if (draft.equations.size() == before) part.fail("there is no equation");
    }
    check_square(whole_, draft);
  }

  std::optional<Draft> try_reading(const Choices& choices) const {
    try {
      Draft draft(survey_, choices);
      read(draft);
      return draft;
    } catch (const InputError&) {
      return std::nullopt;
    }
  }

  SparseReading finish(Draft draft) const {
    if (!draft.ambiguity.empty()) throw InputError(draft.ambiguity);
    if (draft.juxtaposes && !draft.ambiguity_if_juxtaposed.empty()) {
      throw InputError(draft.ambiguity_if_juxtaposed);
    }
    std::vector<std::string> notes = notes_on(draft, format_);
    return {assemble(std::move(draft)), std::move(notes)};
  }

  [[noreturn]] static void refuse_comma(const Lexer& comma, const std::string& more = "") {
    comma.source().fail(comma.peek().text, advise_on_comma(comma) + more);
  }

  /// With its commas as separators the input is square. With one equation fewer it is so too, if
  /// all equations are then homogeneous.
  void check_commas(Draft& draft) const {
    constexpr int kMostTries = 4;  // each reads the whole input
    int tries = 0;
    std::vector<std::size_t> inhomogeneous;
    if (draft.commas.empty()) return;
    for (std::size_t k = 0; k < draft.equations.size(); ++k) {
      if (!is_homogeneous(draft.equations[k])) inhomogeneous.push_back(k);
    }
    for (const auto& [comma, k] : draft.commas) {
      if (!inhomogeneous.empty() && (inhomogeneous.front() < k || inhomogeneous.back() > k + 1)) {
        continue;
      }
      Choices choices = draft.choices;
      choices.decimal_comma = comma.peek().text.data();
      if (++tries > kMostTries || try_reading(choices)) refuse_comma(comma);
    }
    const Lexer& comma = draft.commas.front().first;
    draft.notes["comma"] = comma.message(comma.peek(),
                                         "the comma in '{}' is read as the end of an equation, "
                                         "since as part of a number it gives no square system",
                                         comma.ahead(2).since(comma.previous()));
  }

  std::vector<Alternative> alternatives(const Draft& usual) const {
    std::vector<Alternative> all;
    if (usual.has_signed_line) {
      all.push_back({usual.choices,
                     "a line that starts with a sign continues the equation before it",
                     "end each equation with ';'"});
      all.back().choices.joins_signed_lines = true;
    }
    if (usual.declared || !usual.choices.listed.empty()) return all;
    const std::string remedy = "list the variables in --variables";
    NameSet units;
    for (const std::string name : {"I", "i", "j", "im", "ii"}) {
      const Use use = survey_[name];
      if (usual.is_unit(name, format_)) {
        if (!use.loose) continue;
        all.push_back({{{}, {name}, {}}, fmt::format("'{}' is a variable", name), remedy});
        units.insert(name);
      } else if (name != "j" && use.count > 0 && !use.raised && survey_["re"].count == 0) {
        all.push_back({{{}, {}, {name}}, fmt::format("'{}' is the imaginary unit", name), remedy});
      }
    }
    if (units.size() > 1) {
      all.push_back({{{}, units, {}},
                     fmt::format("'{}' are variables", fmt::join(units, "' and '")),
                     remedy});
    }
    return all;
  }

  SparseReading recover(const Draft& usual, const ShapeError& error) const {
    // A doubtful comma and a second doubt together are too weak a ground for any reading.
    if (!usual.commas.empty()) {
      refuse_comma(usual.commas.front().first,
                   fmt::format(". With it between equations: {}", error.what()));
    }
    std::optional<Draft> chosen;
    Alternative reason;
    for (const Alternative& alternative : alternatives(usual)) {
      auto draft = try_reading(alternative.choices);
      if (!draft || !draft->commas.empty() || is_projective(*draft)) continue;
      if (chosen) {
        whole_.fail(fmt::format("the system is square if {}, and also if {}: {}", reason.claim,
                                alternative.claim, reason.remedy));
      }
      chosen = std::move(draft);
      reason = alternative;
    }
    if (!chosen) {
      std::string message = error.what();
      for (const std::string& hint : hints_on(usual, format_)) message += ". " + hint;
      throw InputError(message);
    }
    chosen->notes["alternative"] =
        fmt::format("Here {}, since only then is the system square", reason.claim);
    return finish(std::move(*chosen));
  }

  const std::deque<Source>& parts_;
  const Source& whole_;
  Syntax format_;
  Survey survey_;
};

std::vector<std::string> checked(const std::vector<std::string>& variables) {
  if (variables.empty()) return {};
  return parse_variables(fmt::format("{}", fmt::join(variables, ",")));
}

System dense(const SparseReading& reading, const std::string& origin) {
  try {
    return to_dense(reading.system);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", printable_origin(origin), error.what()));
  }
}

}  // namespace
}  // namespace detail

SparseReading interpret_sparse_system(std::string_view bytes,
                                      const std::vector<std::string>& variables,
                                      const std::string& origin) {
  std::deque<detail::Source> parts;
  const detail::Source& source = parts.emplace_back(bytes, origin);
  const std::vector<std::string> listed = detail::checked(variables);
  return detail::Interpreter(parts, source, detail::detect_format(source)).run(listed);
}

SparseReading interpret_sparse_equations(const std::vector<std::string>& equations,
                                         const std::vector<std::string>& variables) {
  std::deque<detail::Source> parts;
  for (const std::string& equation : equations) {
    parts.emplace_back(equation, fmt::format("-e #{}", parts.size() + 1));
  }
  const detail::Source whole("", "-e");
  return detail::Interpreter(parts, whole, detail::Syntax::plain).run(detail::checked(variables));
}

std::vector<std::string> parse_variables(std::string_view text) {
  const detail::Source source(text, "--variables");
  detail::Lexer lexer(source, detail::Syntax::bertini);  // whose names are the most general
  const std::string_view closer = lexer.peek().opens() ? lexer.take().closer() : "";
  const detail::Survey none;
  detail::Draft draft(none, {});
  do {
    if (!lexer.peek().is_name()) unexpected(lexer, "a name");
    declare_variable(lexer, lexer.take(), draft);
  } while (lexer.accept(",") || (lexer.peek().is_name() && lexer.peek().spaced));
  if (!lexer.accept(closer) || !lexer.peek().is_end()) unexpected(lexer, "','");
  return std::move(draft.variables);
}

System parse_system(std::string_view bytes, const std::string& origin) {
  return detail::dense(interpret_sparse_system(bytes, {}, origin), origin);
}

System parse_equations(const std::vector<std::string>& equations) {
  return detail::dense(interpret_sparse_equations(equations), "-e");
}

Rational parse_decimal(std::string_view text) {
  if (!detail::is_decimal(text)) {
    throw InputError(
        fmt::format("'{}' is not a decimal number such as -1.5e-3", detail::printable(text)));
  }
  try {
    return detail::Meter().decimal(text);
  } catch (const detail::LimitError& error) {
    throw InputError(fmt::format("'{}': {}", detail::printable(text), error.what()));
  }
}

System read_system(const std::filesystem::path& path) {
  return parse_system(read_bytes(path), path.string());
}

}  // namespace smale17
