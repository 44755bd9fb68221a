// A libFuzzer target for the readers; scripts/fuzz builds and runs it.
//
// Any bytes give either a system that survives writing and reading, or a printable InputError.
// Listing the variables that were found changes no system.
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "solver/io/read.hpp"
#include "solver/io/source.hpp"
#include "solver/io/write.hpp"

namespace {

void require(bool holds, const char* property) {
  if (holds) return;
  std::fprintf(stderr, "broken property: %s\n", property);
  std::abort();
}

void require_printable(const std::string& text) {
  require(smale17::detail::printable(text, text.size()) == text, "text is printable UTF-8");
}

void require_round_trip(const smale17::SparseSystem& system) {
  // Thousands of terms may be cheap to build, yet past the limits once written out.
  if (smale17::height(system) > 2000 || system.terms() > 10000) return;
  // An InputError is not caught here, so it ends the run as a finding.
  const auto back = smale17::interpret_sparse_system(smale17::phcpack_system(system)).system;
  require(back.shape == system.shape && back.projective() == system.projective() &&
              back.equations == system.equations,
          "a written system reads back the same");
  require(!has_dense_form(system) || to_sparse(to_dense(system)).equations == system.equations,
          "the dense form has the same terms");
}

void require_same_when_listed(std::string_view bytes, const smale17::SparseSystem& system) {
  // An InputError is a finding here too.
  const auto listed = smale17::interpret_sparse_system(bytes, system.variables).system;
  require(listed.variables == system.variables && listed.equations == system.equations &&
              listed.denominators.size() == system.denominators.size(),
          "listing the variables changes nothing");
}

/// Whether `action` accepts its input.
template <class Action>
bool accepts(Action action) {
  try {
    action();
    return true;
  } catch (const smale17::InputError& error) {
    require_printable(error.what());
    return false;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  smale17::SparseSystem system = smale17::interpret_sparse_system("x; y").system;
  std::vector<std::string> notes;
  const auto read = [&] {
    smale17::SparseReading reading = smale17::interpret_sparse_system(bytes);
    system = std::move(reading.system);
    notes = std::move(reading.notes);
  };
  if (accepts(read)) {
    for (const std::string& note : notes) require_printable(note);
    for (const std::string& name : system.variables) require_printable(name);
    for (const smale17::Denominator& denominator : system.denominators) {
      require_printable(denominator.text);
      require(!denominator.form.empty() && !denominator.form[0].factors.empty(),
              "a denominator is not constant");
    }
    require_round_trip(system);
    require_same_when_listed(bytes, system);
  }
  accepts([&] { to_dense(smale17::interpret_sparse_system(bytes, {"y", "x"}).system); });
  accepts([&] { smale17::parse_variables(bytes); });
  accepts([&] { smale17::parse_solutions(bytes, system); });
  accepts([&] { smale17::parse_decimal(bytes); });
  return 0;
}
