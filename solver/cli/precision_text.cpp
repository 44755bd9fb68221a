#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "solver/cli/table.hpp"
#include "solver/cli/text.hpp"

namespace smale17::detail::cli {
namespace {

/// The rows of all shapes under `key`, each with its degrees.
Json outcome_rows(const Json& result, const char* key) {
  Json rows = Json::array();
  for (const Json& shape : result["shapes"]) {
    for (Json row : shape[key]) {
      row["degrees"] = shape["degrees"];
      row["N"] = shape["N"];
      rows.push_back(row);
    }
  }
  return rows;
}

std::string outcomes(const Json& rows, const char* unit) {
  if (rows.empty()) return "";
  Table table({"<degrees", unit, "samples", "certified", "same root", "same steps", "<remarks"});
  for (const Json& row : rows) {
    std::string remarks = counts(row["causes"]);
    if (const Json digits = row.value("significant_digits", Json()); cell(digits) != "-") {
      remarks += fmt::format("{}{:.1f} significant digits", remarks.empty() ? "" : "; ",
                             digits.get<double>());
    }
    table.add({degrees_of(row["degrees"]), cell(row[unit]), cell(row["samples"]),
               cell(row["certified"]), cell(row["same_root"]), cell(row["same_steps"]), remarks});
  }
  return table.text() + '\n';
}

std::string fits(const Json& result) {
  if (result["affine_fits"].empty()) return "A fit against log2 N needs three shapes.\n";
  Table table({"success", "for N in", "a", "C", "95% interval", "b", "95% interval", "worst miss"});
  for (const Json& fit : result["affine_fits"]) {
    table.add({cell(fit["success"]) + '%', cell(fit["N"]), cell(fit["a"]), cell(fit["C"]),
               cell(fit["C_interval"]), cell(fit["b"]), cell(fit["b_interval"]),
               cell(fit["largest_residual"])});
  }
  const Json& settings = result["settings"];
  const bool squares = settings["algorithm"] == "dbp" && !settings.contains("schedule");
  return "\nFit of bits = a + C log2 N + b log2 D (evidence on these shapes, not proof)\n" +
         table.text() +
         (squares ? "These bits follow the schedule Q = N^(2^k), so the fit predicts no other "
                    "shapes. See --schedule widest.\n"
                  : "");
}

std::string least_bits(const Json& result) {
  if (!result.contains("fits")) return "";
  Table table({"<degrees", "N", "<50%", "<90%", "<99%", "not found", "<one bit less fails by"});
  for (const Json& shape : result["shapes"]) {
    const Json& least = shape["least_bits"];
    std::vector<std::string> row{degrees_of(shape["degrees"]), cell(shape["N"])};
    for (const Json& level : least["levels"]) {
      row.push_back(cell(level["bits"]) + ' ' + cell(level["interval"]));
    }
    row.insert(row.end(), {cell(least["not_found"]), counts(least["limited_by"])});
    table.add(row);
  }
  return "Bits from which on a share of the samples is certified, with 95% intervals\n" +
         table.text() + fits(result) + '\n';
}

}  // namespace

std::string precision_text(const Json& result) {
  return outcomes(outcome_rows(result, "by_bits"), "bits") +
         outcomes(outcome_rows(result, "by_digits"), "digits") + least_bits(result);
}

Json precision_rows(const Json& result) {
  Json rows = outcome_rows(result, "by_bits");
  for (const Json& row : outcome_rows(result, "by_digits")) rows.push_back(row);
  for (const Json& shape : result["shapes"]) {
    if (!shape.contains("least_bits")) continue;
    for (const Json& level : shape["least_bits"]["levels"]) {
      rows.push_back({{"degrees", shape["degrees"]},
                      {"N", shape["N"]},
                      {"samples", shape["samples"]},
                      {"success_percent", level["success"]},
                      {"least_bits", level["bits"]},
                      {"interval", level["interval"]}});
    }
  }
  return rows;
}

}  // namespace smale17::detail::cli
