#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "solver/cli/text.hpp"
#include "solver/io/source.hpp"

namespace smale17::detail::cli {
namespace {

/// "a 3, b 1" from {"a": 3, "b": 1}.
std::string counts(const Json& object) {
  std::vector<std::string> parts;
  for (const auto& item : object.items()) parts.push_back(item.key() + ' ' + cell(item.value()));
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string label_of(const Json& shape) {
  std::string degrees = degrees_of(shape["degrees"]);
  if (!shape.contains("sigma")) return degrees;
  return fmt::format("{} at sigma {}", degrees, shape["sigma"].get<double>());
}

bool any_shape(const Json& result, const char* key, const Json& other_than) {
  return std::any_of(result["shapes"].begin(), result["shapes"].end(),
                     [&](const Json& shape) { return shape[key] != other_than; });
}

std::string remarks_on(const Json& shape) {
  const std::string degrees = label_of(shape);
  std::string remarks;
  if (shape["cut_off"] != 0) {
    remarks += fmt::format("Degrees {}: {} samples were cut off ({}), so the means are too low.\n",
                           degrees, cell(shape["cut_off"]), counts(shape["cut_off_by"]));
  }
  if (shape.contains("certified")) {
    remarks += fmt::format("Degrees {}: {} certified.\n", degrees, cell(shape["certified"]));
  }
  if (!shape.contains("proved")) return remarks;
  remarks += fmt::format("Degrees {}: {} of {} bills are proved.", degrees, cell(shape["proved"]),
                         cell(shape["samples"]));
  auto indices = shape["not_proved"].get<std::vector<std::uint64_t>>();
  if (indices.empty()) return remarks + '\n';
  indices.resize(std::min<std::size_t>(indices.size(), 20));
  const auto others = shape["samples"].get<std::uint64_t>() - shape["proved"].get<std::uint64_t>();
  return remarks + fmt::format(" Not proved: index {}{}\n", fmt::join(indices, ", "),
                               others > indices.size() ? ", ..." : "");
}

std::string costs(const Json& result) {
  const bool predicted = any_shape(result, "predicted_steps", nullptr);
  const bool bounded = any_shape(result, "bound_applies", false);
  std::vector<std::string> headings{"<degrees", "N", "samples", "rounds", "steps", "95% interval"};
  if (predicted) headings.emplace_back("predicted");
  if (bounded) headings.emplace_back("bound/steps");
  headings.insert(headings.end(), {"operations", "c", "95% interval"});
  Table table(headings);
  std::string remarks;
  for (const Json& shape : result["shapes"]) {
    std::vector<std::string> row{label_of(shape),           cell(shape["N"]),
                                 cell(shape["samples"]),    cell(shape["mean_rounds"]),
                                 cell(shape["mean_steps"]), cell(shape["ci95"]["steps"])};
    if (predicted) row.push_back(cell(shape["predicted_steps"]));
    if (bounded) {
      const double ratio = shape["steps_bound"].get<double>() / shape["mean_steps"].get<double>();
      row.push_back(shape["bound_applies"] == true ? cell(ratio) : "-");
    }
    row.insert(row.end(),
               {cell(shape["mean_operations"]), cell(shape["c"]), cell(shape["ci95"]["c"])});
    table.add(row);
    remarks += remarks_on(shape);
  }
  if (bounded) remarks += "Theorem 21 bounds the mean steps by 2^17 n D^1.5 N, for N >= 21.\n";
  return "Means, with this program's constant c = operations / (n D^1.5 N (N + n^3))\n" +
         table.text() + remarks + '\n';
}

std::string q_star(const Json& result) {
  Table table({"<degrees", "N", "<50%", "<90%"});
  bool known = false;
  for (const Json& shape : result["shapes"]) {
    const auto level = [&](const char* key) {
      return cell(shape["log2_q_star"][key]) + ' ' + cell(shape["log2_q_star_ci95"][key]);
    };
    table.add({label_of(shape), cell(shape["N"]), level("50"), level("90")});
    known = known || !shape["log2_q_star"]["50"].is_null();
  }
  if (!known) return "";
  return "log2 Q*, the least Q with which the last path passes DBP's check, with 95% intervals\n" +
         table.text();
}

/// "2,2; 5": the shapes on which a claim has this verdict.
std::string shapes_with(const Json& claim, const char* verdict) {
  std::vector<std::string> shapes;
  for (const Json& shape : claim.value("by_shape", Json::array())) {
    if (shape["verdict"] == verdict) shapes.push_back(label_of(shape));
  }
  return fmt::format("{}", fmt::join(shapes, "; "));
}

std::string remarks_on_claim(const Json& claim) {
  const std::string id = cell(claim["id"]);
  std::string remarks;
  if (claim["verdict"] == "violated") {
    remarks += fmt::format("VIOLATED {}: {}\n", id, cell(claim["statement"]));
    if (claim.contains("replay")) remarks += fmt::format("  {}\n", cell(claim["replay"]));
  } else if (claim["verdict"] == "inconclusive") {
    const std::string shapes = shapes_with(claim, "inconclusive");
    remarks += fmt::format("{} is inconclusive{}: {}.\n", id, shapes.empty() ? "" : " on " + shapes,
                           cell(claim["doubt"]));
  }
  if (const std::string shapes = shapes_with(claim, "not_applicable"); !shapes.empty()) {
    remarks += claim["verdict"] == "not_applicable"
                   ? fmt::format("{} does not apply to this study.\n", id)
                   : fmt::format("{} does not apply to {}.\n", id, shapes);
  }
  return remarks;
}

std::string claims(const Json& result) {
  Table table({"<claim", "<kind", "<place", "<worst at", "measured", "within", "bound", "slack",
               "<verdict"});
  std::string remarks;
  for (const Json& claim : result["claims"]) {
    table.add({cell(claim["id"]), cell(claim["kind"]), cell(claim["place"]),
               degrees_of(claim.value("degrees", Json())), cell(claim["measured"]),
               cell(claim["interval"]), cell(claim["bound"]), cell(claim["slack"]),
               cell(claim["verdict"])});
    remarks += remarks_on_claim(claim);
  }
  for (const Json& misprint : result["misprints"]) {
    remarks += fmt::format("As printed, {} needs {}, which {}. The table has the correction.\n",
                           cell(misprint["place"]), cell(misprint["statement"]),
                           misprint["verdict"] == "violated" ? "is false" : "is in doubt");
  }
  Table kinds({"<kind", "hold", "consistent", "inconclusive", "violated", "do not apply"});
  for (const auto& kind : result["kinds"].items()) {
    std::vector<std::string> row{kind.key()};
    for (const Json& count : kind.value()) row.push_back(cell(count));
    kinds.add(row);
  }
  return fmt::format(
      "{}\n{}\n{}The false-alarm rate of the table is {:.2g}. The choices above set the means "
      "below, "
      "dbp.output and\nbss.step_law. Every other claim is tried on runs of its own.\n\n",
      table.text(), remarks, kinds.text(), result["false_alarm_rate"].get<double>());
}

std::string trackers(const Json& result) {
  Table table({"<degrees", "x", "steps", "95% interval", "steps/x", "times fewer", "cut off"});
  for (const Json& shape : result["shapes"]) {
    const Json& condition = shape["condition"];
    const auto steps = condition["mean_steps"].get<double>();
    table.add({label_of(shape), cell(condition["order"]), cell(steps),
               cell(condition["ci95"]["steps"]), cell(steps / condition["order"].get<double>()),
               cell(shape["mean_steps"].get<double>() / steps), cell(condition["cut_off"])});
  }
  return "DBP with the condition tracker, against x = n D^1.5 N^0.5 (measured, not proved)\n" +
         table.text() + '\n';
}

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

/// Which part of the study a result covers.
std::string part_of(const Json& result) {
  std::vector<std::string> parts;
  if (result.contains("shard")) {
    parts.push_back(
        fmt::format("shard {}/{}", result["shard"][0].dump(), result["shard"][1].dump()));
  }
  std::uint64_t lacking = 0;
  for (const Json& shape : result["missing"]) lacking += shape["count"].get<std::uint64_t>();
  if (lacking > 0) parts.push_back(fmt::format("incomplete: {} samples are missing", lacking));
  return parts.empty() ? "whole" : fmt::format("{}", fmt::join(parts, "; "));
}

/// A line for the top and the bottom of a report, unless it is of the whole study.
std::string partial(const Json& result) {
  const std::string part = part_of(result);
  if (part == "whole") return "";
  return fmt::format("PARTIAL: this is not the whole study ({}). {}\n", part,
                     result["missing"].empty()
                         ? "`smale17 report` merges the shards."
                         : "Long runs end last, so the missing ones may be the dear ones.");
}

std::string missing(const Json& result) {
  std::string text;
  for (const Json& shape : result["missing"]) {
    std::vector<std::string> ranges;
    std::uint64_t listed = 0;
    for (const auto& [first, last] :
         shape["ranges"].get<std::vector<std::pair<std::uint64_t, std::uint64_t>>>()) {
      ranges.push_back(first == last ? std::to_string(first) : fmt::format("{}-{}", first, last));
      listed += last - first + 1;
    }
    text += fmt::format("INCOMPLETE: degrees {} lack {} samples: {}{}\n", label_of(shape),
                        cell(shape["count"]), fmt::join(ranges, ", "),
                        shape["count"] > listed ? ", ..." : "");
  }
  return text;
}

std::string heading(const Json& result) {
  const Json& settings = result["settings"];
  std::string text = fmt::format("{}: {}, {} model, {} tracker, seed {}", cell(result["study"]),
                                 cell(settings["algorithm"]), cell(settings["model"]),
                                 cell(settings["tracker"]), settings["seed"].dump());
  if (settings.contains("sigma")) text += ", around a given system";
  if (settings.contains("variant"))
    text += ", variant " + printable(cell(settings["variant"]), 200);
  if (settings["machine_bits"] != 0)
    text += fmt::format(", {} bits", cell(settings["machine_bits"]));
  if (settings.contains("schedule")) text += ", schedule " + cell(settings["schedule"]);
  if (settings["rounding"] != "nearest") text += ", rounding " + cell(settings["rounding"]);
  for (const Json& phase : settings["phases"]) text += ", phase " + cell(phase);
  if (result.contains("shard")) {
    text += fmt::format(", shard {}/{}", result["shard"][0].dump(), result["shard"][1].dump());
  }
  text += '\n';
  for (const Json& shape : result["shapes"]) {
    if (shape.value("exact_certified", shape["samples"]) == shape["samples"]) continue;
    text += fmt::format("Degrees {}: even the exact run is certified in only {} of {} samples.\n",
                        label_of(shape), cell(shape["exact_certified"]), cell(shape["samples"]));
  }
  return text + '\n';
}

}  // namespace

std::string study_text(const Json& result) {
  std::string body = result["study"] == "precision" ? precision_text(result) : costs(result);
  if (result["study"] == "audit") body = claims(result) + body + trackers(result);
  return partial(result) + heading(result) + body + q_star(result) + missing(result) +
         partial(result);
}

std::string study_csv(const Json& result) {
  Json rows;
  std::string header;
  if (result["study"] == "cost") {
    rows = result["shapes"];
    for (Json& row : rows) {
      row.update(Json{{"steps_ci95", row["ci95"]["steps"]},
                      {"c_ci95", row["ci95"]["c"]},
                      {"log2_q_star_50", row["log2_q_star"]["50"]},
                      {"log2_q_star_90", row["log2_q_star"]["90"]}});
    }
    header =
        "degrees,n,D,N,samples,cut_off,mean_rounds,mean_steps,steps_bound,per_step,"
        "mean_operations,c,c_interval_low,c_interval_high,steps_ci95_low,steps_ci95_high,"
        "c_ci95_low,c_ci95_high,predicted_steps,bound_applies,log2_q_star_50,log2_q_star_90,proved";
  } else if (result["study"] == "audit") {
    rows = result["claims"];
    header =
        "id,place,statement,model,degrees,samples,measured,interval_low,interval_high,bound,"
        "slack,verdict,replay,kind,doubt";
  } else {
    rows = precision_rows(result);
    header =
        "degrees,N,bits,digits,samples,certified,same_root,same_steps,causes,significant_digits,"
        "success_percent,least_bits,interval_low,interval_high";
  }
  header += ",part";
  if (result["settings"].contains("sigma")) header += ",sigma";
  for (Json& row : rows) row["part"] = part_of(result);
  return csv(rows, header);
}

std::string regress_text(const Json& result) {
  if (result["status"] == "interrupted") return "";
  std::string text;
  for (const Json& c : result["cases"]) {
    const std::string name = printable_origin(cell(c["name"]));
    if (c.contains("samples")) {
      text +=
          fmt::format("{}: {} of {} certified, mean steps {} {}{}\n", name, cell(c["certified"]),
                      cell(c["samples"]), cell(c["mean_steps"]), cell(c["steps_ci95"]),
                      c["steps_bound"].is_null() ? "" : ", bound " + cell(c["steps_bound"]));
    } else if (c.contains("status")) {
      text += fmt::format("{}: {}\n", name, cell(c["status"]));
    }
    if (c.contains("note")) text += fmt::format("{}: {}\n", name, cell(c["note"]));
    for (const Json& failure : c["failures"]) text += fmt::format("{}: {}\n", name, cell(failure));
  }
  return text +
         fmt::format("{} of {} cases failed.\n", cell(result["failed"]), result["cases"].size());
}

}  // namespace smale17::detail::cli
