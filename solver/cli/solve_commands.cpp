// solve, sample and certify.
#include <fmt/format.h>

#include <cerrno>
#include <fstream>
#include <nlohmann/json.hpp>

#include "solver/cli/files.hpp"
#include "solver/cli/terminal.hpp"
#include "solver/cli/text.hpp"
#include "solver/cli/values.hpp"
#include "solver/io/read.hpp"
#include "solver/io/write.hpp"
#include "solver/run/random.hpp"
#include "solver/run/solve.hpp"
#include "solver/study/json.hpp"
#include "solver/study/json/records.hpp"

namespace smale17::detail::cli {
namespace {

std::string phcpack_file(const SparseSystem& system, const Result& result) {
  std::vector<std::vector<DecimalComplex>> list;
  const auto add = [&](const Certificate& certificate) {
    list.emplace_back();
    for (const Coordinate& x : certificate.root) list.back().push_back({x.re, x.im});
  };
  if (result.certificate) add(*result.certificate);
  for (const Root& root : result.roots.value_or(std::vector<Root>())) add(root.certificate);
  return phcpack_system(system) + phcpack_solutions(system, list);
}

}  // namespace

Exit solve_command(const Request& request) {
  check_outputs(request);
  const Input input = read_input(request);
  const SparseSystem& system = input.system;
  Options options = request.study.options;
  options.threads = request.threads.value_or(cores());
  options.max_seconds = request.max_seconds.value_or(options.max_seconds);
  check_options(options);
  check_coarse_flags(options);
  options.interrupted = catch_interrupts();

  std::ofstream trace;
  const auto check_trace = [&] {
    if (trace) return;
    throw std::system_error(errno, std::generic_category(), "cannot write " + request.trace);
  };
  if (!request.trace.empty()) {
    trace.open(request.trace);
    trace << kTraceHeader;
    options.trace = [&](const Position& at) {
      trace << fmt::format("{},{},{},{},{}\n", at.round, at.t, at.mu, at.operations, at.tau);
      check_trace();
    };
  }
  std::optional<Progress> progress(std::in_place);
  options.progress = [&](const Position& at) {
    progress->show([&] {
      const std::string spent = duration(progress->seconds());
      if (at.steps == 0) return fmt::format("round {}, start pair, {}", at.round, spent);
      return fmt::format("round {}, step {}, t = {:.6f}, mu = {:.3g}, {}", at.round, at.steps, at.t,
                         at.mu, spent);
    });
  };
  const Result result = solve(system, options);
  Json json = to_json(system, result);
  json["notes"] = input.notes;
  for (const std::string& line : result.notes) json["notes"].push_back(line);
  json["time"] = {{"seconds", progress->seconds()}};
  progress.reset();

  for (const std::string& line : result.notes) note(line);
  const bool solved = result.status == Status::solved;
  if (trace.is_open()) trace.close();
  check_trace();
  if (solved && !request.solutions.empty()) {
    write_file(request.solutions, phcpack_file(system, result));
  }
  request.json ? print_json(json) : print(solve_text(json));
  return solved ? Exit::done : Exit::no_answer;
}

Exit sample_command(const Request& request) {
  const bool smoothed = is_smoothed(request);
  if (!smoothed && !request.random) throw InputError("--degrees is required, or --around");
  const auto& sigmas = request.study.sigmas;
  if (sigmas.size() > 1) throw InputError("--sigma: one sample has one sigma");
  const Options& options = request.study.options;
  SparseSystem system = read_input(request).system;
  if (smoothed) {
    system = to_sparse(smoothed_system(to_dense(system, "smoothed input"), sigmas[0], options.seed,
                                       options.index));
  }
  const std::string text = phcpack_system(system);
  request.json
      ? print_json({{"format", kFormat}, {"shape", to_json(system.shape)}, {"system", text}})
      : print(text);
  return Exit::done;
}

Exit certify_command(const Request& request) {
  const Input input = read_input(request);
  CertifyOptions options;
  std::vector<ExactPoint> points;
  if (!request.point.empty()) {
    const StoredPoint stored = read_point(request.point, input.system.shape);
    points = {stored.point};
    options.scaling = stored.scaling;
  } else if (input.origin.empty()) {
    throw InputError("give --point RESULT.json, or a PHCpack file that lists solutions");
  } else {
    points = parse_solutions(input.bytes, input.system, input.origin);
    if (points.empty()) throw InputError(input.origin + ": its solution list is empty");
  }
  options.scaling = request.scaling.value_or(options.scaling);
  options.digits = request.json ? request.study.options.digits : 0;
  options.stop = catch_interrupts();
  std::optional<System> dense;  // which is faster where most terms are present
  if (has_dense_form(input.system)) dense = to_dense(input.system);

  Json json{{"format", kFormat}, {"status", "done"}, {"scaling", name(options.scaling)}};
  json["notes"] = input.notes;
  {
    Progress progress;
    for (const ExactPoint& point : points) {
      const Certificate certificate =
          dense ? certify(*dense, point, options) : certify(input.system, point, options);
      Json entry = to_json(certificate);
      entry.update(root_json(input.system, certificate));
      json["points"].push_back(entry);
      if (!certificate.proved) json["status"] = options.stop() ? "interrupted" : "not_certified";
      progress.show(
          [&] { return fmt::format("{} of {} points", json["points"].size(), points.size()); });
    }
  }
  request.json ? print_json(json) : print(certify_text(json));
  return json["status"] == "done" ? Exit::done : Exit::no_answer;
}

}  // namespace smale17::detail::cli
