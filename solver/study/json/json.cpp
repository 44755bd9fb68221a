#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "solver/io/read.hpp"
#include "solver/io/source.hpp"
#include "solver/study/json.hpp"

namespace smale17 {
namespace {

Json by_kind(const bss::Counts& counts, const auto& kinds) {
  Json json = Json::object();
  for (const bss::Kind kind : kinds) json[std::string(name(kind))] = counts[kind];
  return json;
}

Json to_json(const Round& round) {
  Json json{{"Q", round.Q == 0 ? Json() : Json(round.Q.str())},
            {"steps", round.steps},
            {"max_mu", round.max_mu},
            {"succeeded", round.succeeded()},
            {"end", name(round.end)},
            {"bits", round.bits},
            {"operations", round.ledger.total()}};
  if (round.left_doubles) json["left_doubles_after"] = *round.left_doubles;
  json["algorithm"] = name(round.algorithm);
  json["tracker"] = name(round.tracker);
  if (round.polish_steps > 0) json["polish_steps"] = round.polish_steps;
  if (round.guess) json["guess"] = true;
  return json;
}

/// The bill by method, in the order tried.
Json methods_of(const std::vector<Round>& rounds) {
  Json methods = Json::array();
  std::map<Algorithm, std::size_t> places;
  for (const Round& round : rounds) {
    const auto [place, fresh] = places.try_emplace(round.algorithm, methods.size());
    Json& method = methods[place->second];
    if (fresh) {
      method = Json({{"algorithm", name(round.algorithm)},
                     {"tracker", name(round.tracker)},
                     {"paths", 0},
                     {"steps", 0},
                     {"per_step", round.per_step},
                     {"operations", 0}});
    }
    const auto add = [&](const char* key, std::uint64_t count) {
      method[key] = method[key].get<std::uint64_t>() + count;
    };
    add("paths", 1);
    add("steps", round.steps);
    add("operations", round.ledger.total());
  }
  return methods;
}

Json signs_of(const Certificate& certificate) {
  const auto fact = [](const std::optional<bool>& holds) { return holds ? Json(*holds) : Json(); };
  return {{"real", fact(certificate.real)},
          {"positive", fact(certificate.positive)},
          {"nonzero", fact(certificate.nonzero)}};
}

Json to_json(const Stability& stability) {
  Json parted;
  if (const auto& at = stability.parted) {
    parted = {{"round", at->round}, {"step", at->step}, {"phase", at->phase}};
  }
  return {
      {"enough", !stability.parted}, {"parted", parted}, {"agreed_bits", stability.agreed_bits}};
}

}  // namespace

Json to_json(const Shape& shape) {
  return {{"degrees", shape.degrees()},
          {"n", shape.n()},
          {"D", shape.D()},
          {"N", shape.N() < SIZE_MAX ? Json(shape.N()) : Json()}};
}

Json to_json(const Certificate& certificate) {
  Json json{{"proved", certificate.proved},
            {"bound", certificate.bound},
            {"mu", certificate.mu},
            {"scaling", name(certificate.scaling)},
            {"bits", certificate.bits}};
  if (!certificate.reason.empty()) json["reason"] = certificate.reason;
  return json;
}

Json root_json(const SparseSystem& system, const Certificate& certificate) {
  Json json = Json::object();
  for (std::size_t k = 0; k < certificate.root.size(); ++k) {
    const Coordinate& x = certificate.root[k];
    json["root"][system.variables[k]] = Json::array({x.re, x.im});
    json["radius"][system.variables[k]] = x.radius;
  }
  return json;
}

Json operations_by_phase(const bss::Ledger& ledger) {
  Json json = Json::object();
  for (const bss::Phase phase : phase::all) json[phase.name()] = ledger[phase].total();
  return json;
}

Json to_json(const SparseSystem& system, const Result& result) {
  Json json{{"format", kFormat}, {"status", name(result.status)}};
  if (!result.reason.empty()) json["reason"] = result.reason;
  json["notes"] = result.notes;
  json["shape"] = to_json(result.shape);
  json["algorithm"] = name(result.algorithm);
  json["model"] = name(result.model);
  json["tracker"] = name(result.tracker);
  if (!result.variant.empty()) json["variant"] = result.variant;
  json["arithmetic"] = name(result.arithmetic);
  json["exactness"] = name(result.exactness);
  if (result.stability) json["stability"] = to_json(*result.stability);
  json["rounds"] = Json::array();
  for (const Round& round : result.rounds) json["rounds"].push_back(to_json(round));
  json["methods"] = methods_of(result.rounds);
  json["steps"] = result.steps();
  const bss::Ledger ledger = result.ledger();
  json["operations"] = {{"total", ledger.total()},
                        {"per_step", result.step_cost.total()},
                        {"by_kind", by_kind(ledger.by_kind(), bss::kOperations)},
                        {"by_phase", operations_by_phase(ledger)},
                        {"oracle_calls", by_kind(ledger.by_kind(), bss::kOracles)}};
  if (result.terms > 0) json["terms"] = result.terms;
  if (result.want != Want::any) json["want"] = name(result.want);
  if (result.roots) {
    json["roots"] = Json::array();
    for (const Root& root : *result.roots) {
      Json entry = root_json(system, root.certificate);
      entry["certificate"] = to_json(root.certificate);
      entry.update(signs_of(root.certificate));
      entry["point"] = root.point.text;
      json["roots"].push_back(std::move(entry));
    }
  }
  if (result.roots || result.want != Want::any) json["complete"] = result.complete;
  if (result.point() != nullptr) json["point"] = result.point()->text;
  if (!result.certificate) return json;
  json.update(root_json(system, *result.certificate));
  json["certificate"] = to_json(*result.certificate);
  if (result.want != Want::any) json.update(signs_of(*result.certificate));
  return json;
}

StoredPoint read_point(const std::filesystem::path& file, const Shape& shape) {
  const Json json = read_json(file);
  const auto part = [](const Json& x) {
    return parse_decimal(x.is_string() ? x.get<std::string>() : x.dump());
  };
  try {
    if (!json.contains("point") || !json["point"].is_array()) {
      throw InputError("it has no \"point\", as a solved run of solve --json has");
    }
    if (json.contains("format")) detail::check_format(json["format"]);
    if (json["point"].size() != shape.n() + 1) {
      throw InputError(
          fmt::format("its point has {} coordinates, and this system needs {}, x0 first",
                      json["point"].size(), shape.n() + 1));
    }
    StoredPoint stored{{}, Scaling::given};
    if (json.contains("certificate") && json["certificate"].contains("scaling"))
      stored.scaling = detail::named(json["certificate"]["scaling"], values_of<Scaling>());
    for (const Json& x : json["point"]) {
      if (!x.is_array() || x.size() != 2) {
        throw InputError(fmt::format(R"(coordinate {} is not ["re", "im"])", stored.point.size()));
      }
      stored.point.push_back({part(x[0]), part(x[1])});
    }
    return stored;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", detail::printable_origin(file.string()), error.what()));
  }
}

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

void detail::refuse_setting(const Json& word) {
  throw InputError(
      fmt::format("unknown setting {}: the file is damaged, or from a later release", word.dump()));
}

std::string detail::status_word(const Json& word, std::initializer_list<std::string_view> others) {
  std::vector<std::string_view> known(others);
  for (const Status status : values_of<Status>()) known.push_back(name(status));
  if (word.is_string() && std::count(known.begin(), known.end(), word.get<std::string>()) > 0)
    return word.get<std::string>();
  throw InputError(fmt::format("damaged record (unknown word {})", printable(word.dump())));
}

}  // namespace smale17
