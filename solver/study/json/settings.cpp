#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "solver/io/read.hpp"
#include "solver/io/write.hpp"
#include "solver/run/model/plan.hpp"
#include "solver/run/random.hpp"
#include "solver/run/solve.hpp"
#include "solver/study/study.hpp"

namespace smale17 {
namespace {

void check_smoothed(const StudySettings& settings) {
  const auto& sigmas = settings.sigmas;
  if (settings.kind != StudyKind::cost || !settings.system ||
      settings.shapes != std::vector(sigmas.size(), settings.system->shape)) {
    throw InputError("sigma needs a study of the cost, with a system and its shape for each sigma");
  }
  for (const double sigma : sigmas) {
    if (std::count(sigmas.begin(), sigmas.end(), sigma) > 1) {
      throw InputError(fmt::format("sigma {} is given twice", sigma));
    }
    smoothed_system(*settings.system, sigma, 0, 0);  // which throws if it cannot be drawn
  }
}

void check_precision(const StudySettings& settings) {
  Options options = settings.options;
  const bool coarse = settings.find || !settings.bits.empty();
  if (options.schedule.kind == Schedule::Kind::widest && coarse) options.bits = kMaxBits;
  detail::check_options(options);
  for (const long bits : settings.bits) {
    options.bits = bits == 0 ? -1 : bits;
    detail::check_options(options);
  }
  for (const long digits : settings.input_digits) {
    if (digits < 1 || digits > 1000) throw InputError("--input-digits must be from 1 to 1000");
  }
  if (!settings.system || !detail::Method::of(options).start().in_rounds) return;
  if (const auto lack = lack_of_noise(*settings.system)) {
    throw InputError(
        fmt::format("DBP cannot run on this system, which has no noise: {}. --algorithm bp "
                    "studies it with seeded noise",
                    *lack));
  }
}

}  // namespace

namespace detail {

void check_settings(const StudySettings& settings) {
  if (settings.kind != StudyKind::precision) check_options(settings.options);
  if (settings.samples < 1 || settings.samples > kMaxSamples) {
    throw InputError(fmt::format("--samples must be from 1 to {}", kMaxSamples));
  }
  const auto& shapes = settings.shapes;
  if (shapes.empty()) throw InputError("a study needs a shape");
  if (!settings.sigmas.empty()) return check_smoothed(settings);
  for (const Shape& shape : shapes) {
    if (std::count(shapes.begin(), shapes.end(), shape) > 1) {
      throw InputError(fmt::format("the degrees {} are given twice", shape.name()));
    }
  }
  if (settings.kind == StudyKind::precision) check_precision(settings);
}

Json choices_of(const Options& options) {
  Json choices{{"seed", options.seed},
               {"algorithm", name(options.algorithm)},
               {"model", name(options.model)},
               {"tracker", options.tracker ? name(*options.tracker) : "auto"},
               {"arithmetic", name(options.arithmetic)},
               {"exactness", name(options.exactness)},
               {"max_steps", options.max_steps},
               {"machine_bits", options.bits},
               {"rounding", name(options.rounding)},
               {"phases", Json::array()}};
  for (const bss::Phase phase : options.phases) choices["phases"].push_back(phase.name());
  // Records of the first release lack these keys, and their headers must equal ours.
  if (options.schedule != Schedule()) choices["schedule"] = name(options.schedule);
  if (options.variant) choices["variant"] = options.variant->name;
  return choices;
}

Options options_of(const Json& choices) {
  const auto named_or_own = []<class Enum>(const Json& word, const std::vector<Enum>& listed) {
    return word == name(Enum::own) ? Enum::own : named(word, listed);
  };
  Options options;
  choices.at("seed").get_to(options.seed);
  options.algorithm = named_or_own(choices.at("algorithm"), listed_algorithms());
  options.model = named(choices.at("model"), values_of<Model>());
  if (choices.at("tracker") != "auto") {
    options.tracker = named_or_own(choices["tracker"], listed_trackers());
  }
  if (choices.contains("variant")) {  // its code is not stored, and a report runs none
    const auto variant = std::make_shared<Variant<bss::Mpfr>>();
    choices["variant"].get_to(variant->name);
    options.variant = variant;
  }
  options.arithmetic = named(choices.at("arithmetic"), values_of<Arithmetic>());
  options.exactness = named(choices.at("exactness"), values_of<Exactness>());
  choices.at("max_steps").get_to(options.max_steps);
  choices.at("machine_bits").get_to(options.bits);
  options.rounding = named(choices.at("rounding"), values_of<bss::Rounding>());
  for (const Json& word : choices.at("phases")) options.phases.push_back(named(word, phase::all));
  options.schedule = parse_schedule(choices.value("schedule", "paper"));
  return options;
}

Json header_of(const StudySettings& settings) {
  Options options = settings.options;
  const Method method = Method::of(options);
  options.algorithm = method.algorithm;
  options.tracker = method.tracker;
  Json choices{{"degrees", Json::array()}};
  for (const Shape& shape : settings.shapes) choices["degrees"].push_back(shape.degrees());
  if (!settings.sigmas.empty()) {
    choices["degrees"] = Json::array({settings.shapes[0].degrees()});
    choices["sigma"] = settings.sigmas;
  }
  choices.update(choices_of(options));
  choices.update(
      Json{{"certify", settings.certify},
           {"bits", settings.bits},
           {"input_digits", settings.input_digits},
           {"find", settings.find},
           {"system", settings.system ? Json(phcpack_system(*settings.system)) : Json()}});
  return {{"format", kFormat},
          {"study", name(settings.kind)},
          {"samples", settings.samples},
          {"settings", choices}};
}

StudySettings settings_of(const Json& header) {
  const Json& choices = header.at("settings");
  StudySettings settings;
  settings.kind = named(header.at("study"), values_of<StudyKind>());
  header.at("samples").get_to(settings.samples);
  for (const Json& degrees : choices.at("degrees")) {
    settings.shapes.emplace_back(degrees.get<std::vector<int>>());
  }
  settings.options = options_of(choices);
  choices.at("certify").get_to(settings.certify);
  choices.at("bits").get_to(settings.bits);
  choices.at("input_digits").get_to(settings.input_digits);
  choices.at("find").get_to(settings.find);
  if (!choices.at("system").is_null()) {
    settings.system = parse_system(choices.at("system").get<std::string>(), "the stored system");
  }
  if (choices.contains("sigma") && settings.shapes.size() == 1) {
    choices["sigma"].get_to(settings.sigmas);
    settings.shapes = std::vector(settings.sigmas.size(), settings.shapes[0]);
  }
  check_settings(settings);
  return settings;
}

std::string difference(const Json& stored, const Json& wanted) {
  const auto describe = [](const std::string& key, const Json& here, const Json& there) {
    if (key == "system") return std::string("another system");
    return fmt::format("{} {}, not {}", key, here.dump(), there.dump());
  };
  if (stored.at("study") != wanted.at("study")) {
    return describe("study", stored.at("study"), wanted.at("study"));
  }
  const Json usual{{"variant", nullptr},
                   {"sigma", nullptr},
                   {"schedule", "paper"}};  // where the key is left out
  Json here = usual, there = usual;
  here.update(stored.at("settings"));
  there.update(wanted.at("settings"));
  for (const auto& item : there.items()) {
    const Json& value = here.at(item.key());
    if (value != item.value()) return describe(item.key(), value, item.value());
  }
  return "";
}

}  // namespace detail
}  // namespace smale17
