#include "solver/io/interpret.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <optional>

#include "solver/io/advice.hpp"
#include "solver/io/notes.hpp"

namespace smale17::detail {
namespace {

/// A reading to try if the usual one is not square.
struct Alternative {
  Choices choices;
  std::string claim, remedy;
};

class Interpreter {
 public:
  Interpreter(const std::deque<Source>& parts, const Source& whole, Syntax format)
      : parts_(parts), whole_(whole), format_(format) {
    for (const Source& part : parts) survey(part, format, survey_);
  }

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
      (format_ == Syntax::plain     ? read_plain
       : format_ == Syntax::phcpack ? read_phcpack
       : format_ == Syntax::bertini ? read_bertini
                                    : read_msolve)(part, draft);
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
    draft.notes["comma"] = comma.source().message(
        comma.peek().text, fmt::format("the comma in '{}' is read as the end of an equation, since "
                                       "as part of a number it gives no square system",
                                       comma.ahead(2).since(comma.previous())));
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

}  // namespace

SparseReading interpret(const std::deque<Source>& parts, const Source& whole, Syntax format,
                        const std::vector<std::string>& listed) {
  return Interpreter(parts, whole, format).run(listed);
}

}  // namespace smale17::detail
