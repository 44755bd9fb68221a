// The commands, their flags and the values of those.
// Only this file includes CLI11, which is slow to compile.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <boost/algorithm/string/replace.hpp>

#include "solver/cli/request.hpp"
#include "solver/cli/text.hpp"
#include "solver/io/read.hpp"
#include "solver/io/source.hpp"
#include "solver/run/random.hpp"

namespace smale17::detail::cli {
namespace {

constexpr std::uint64_t kAny = UINT64_MAX;
constexpr std::size_t kLongestList = 1000;

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
    end = text.find(separator);
    parts.emplace_back(trim(text.substr(0, end)));
  }
  return parts;
}

void add_once(auto value, auto& list) {
  if (std::count(list.begin(), list.end(), value) == 0) list.push_back(value);
  if (list.size() > kLongestList)
    throw InputError(fmt::format("the limit is {} values", kLongestList));
}

std::optional<Rational> number(std::string_view text) {
  try {
    return parse_decimal(text);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// In decimal, also as 1e6. CLI11 would read 010 as 8, and -1 as 2⁶⁴ − 1.
std::uint64_t parse_integer(const std::string& text, std::uint64_t least, std::uint64_t most) {
  const auto x = number(text);
  if (!x || denominator(*x) != 1 || *x < least || *x > most) {
    throw InputError(
        fmt::format("'{}' is not a whole number from {} to {}", printable(text), least, most));
  }
  return numerator(*x).convert_to<std::uint64_t>();
}

/// At least 0. "5%" is 0.05.
double parse_amount(const std::string& text) {
  const bool percent = text.ends_with('%');
  const auto x = number(std::string_view(text).substr(0, text.size() - (percent ? 1 : 0)));
  if (!x || *x < 0 || *x > 1000000000) {
    throw InputError(fmt::format("'{}' is not a number from 0 to 1e9", printable(text)));
  }
  return x->convert_to<double>() / (percent ? 100 : 1);
}

/// "12,16,24", where an entry may be a range 8..32 or 8..32:4. Appends what `list` lacks.
void parse_list(const std::string& text, long least, long most, std::vector<long>& list) {
  for (std::string entry : split(text, ',')) {
    boost::replace_first(entry, "..", ":");
    if (!entry.starts_with('-')) boost::replace_first(entry, "-", ":");
    const auto parts = split(entry, ':');
    if (parts.size() > 3) throw InputError("a range is written 8..32 or 8..32:4");
    const auto first = parse_integer(parts[0], least, most);
    const auto last = parts.size() > 1 ? parse_integer(parts[1], first, most) : first;
    const auto stride = parts.size() > 2 ? parse_integer(parts[2], 1, most) : 1;
    for (auto k = first; k <= last; k += stride) add_once(static_cast<long>(k), list);
  }
}

/// "0.1,1e-2". Appends what `sigmas` lacks.
void parse_sigmas(const std::string& text, std::vector<double>& sigmas) {
  for (const std::string& entry : split(text, ',')) {
    const auto exact = number(entry);
    const double sigma = exact && abs(*exact) <= kMostSigma ? exact->convert_to<double>() : 0;
    if (sigma < kLeastSigma) {
      throw InputError(fmt::format("'{}' is not a number from {:g} to {:g}", printable(entry),
                                   kLeastSigma, kMostSigma));
    }
    add_once(sigma, sigmas);
  }
}

/// "I/K". Shard K is shard 0, so that jobs may be numbered from 0 or from 1.
Shard parse_shard(const std::string& text) {
  const auto parts = split(text, '/');
  if (parts.size() != 2) throw InputError("a shard is written I/K, such as 0/4");
  const std::uint64_t count = parse_integer(parts[1], 1, kMaxSamples);
  return {parse_integer(parts[0], 0, count) % count, count};
}

/// Its place among the words.
std::size_t parse_word(const std::string& text, const std::vector<std::string>& words) {
  const auto found = std::find(words.begin(), words.end(), text);
  if (found != words.end()) return static_cast<std::size_t>(found - words.begin());
  throw InputError(fmt::format("'{}' is not one of {}", printable(text), fmt::join(words, ", ")));
}

std::vector<std::string> names_of(const auto& values, std::vector<std::string> words = {}) {
  for (const auto value : values) words.emplace_back(name(value));
  return words;
}

/// "floor,newton". Adds them to `phases`, which it keeps in the order of the bill.
void parse_phases(const std::string& text, std::vector<bss::Phase>& phases) {
  for (const std::string& word : split(text, ','))
    add_once(phase::all[parse_word(word, names_of(phase::all))], phases);
  std::ranges::sort(phases, {}, [](bss::Phase x) { return std::ranges::find(phase::all, x); });
}

/// Declares the flags of one command.
class Command {
 public:
  Command(CLI::App& program, Request& request, const std::string& name, const std::string& help,
          Json (*run)(const Request&), std::string (*text)(const Json&),
          StudyKind kind = StudyKind::cost)
      : app(*program.add_subcommand(name, help)), request_(request) {
    app.callback([&request, run, text, kind] {
      request.command = run;
      request.text = text;
      request.study.kind = kind;
    });
  }

  /// A flag with a value. `take` gets each of its occurrences.
  CLI::Option* value(const std::string& flag, const std::string& type, const std::string& help,
                     const std::function<void(const std::string&)>& take) {
    const auto each = [flag, take](const CLI::results_t& texts) {
      try {
        for (const std::string& text : texts) take(text);
      } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", flag, error.what()));
      }
      return true;
    };
    return app.add_option(flag, each, help)->type_name(type)->take_all();
  }

  template <class T>
  void integer(const std::string& flag, const std::string& type, T& target, std::uint64_t least,
               std::uint64_t most, const std::string& help) {
    value(flag, type, help, [&target, least, most](const std::string& text) {
      target = static_cast<T>(parse_integer(text, least, most));
    });
  }

  void path(const std::string& flag, const std::string& type, std::string& target,
            const std::string& help) {
    value(flag, type, help, [&target](const std::string& text) {
      if (text.empty()) throw InputError("the name is empty");
      target = text;
    });
  }

  /// The first of `words` is the default.
  void word(const std::string& flag, const std::vector<std::string>& words, const std::string& help,
            const std::function<void(std::size_t)>& take) {
    value(flag, fmt::format("{}", fmt::join(words, "|")), help,
          [words, take](const auto& text) { take(parse_word(text, words)); });
  }

  template <class Enum>
  void choice(const std::string& flag, auto& target, const std::vector<Enum>& values,
              const std::string& help) {
    word(flag, names_of(values), help, [&target, values](std::size_t k) { target = values[k]; });
  }

  void random_flags(const std::string& flag, const std::string& help) {
    value(flag, "D1,D2,...", help,
          [&request = request_](const std::string& text) { request.random = parse_shape(text); });
    integer("--seed", "S", options_.seed, 0, kAny, "Seeds random systems and bp's noise (1)");
    integer("--index", "I", options_.index, 0, kAny, "Which sample of that seed (0)");
  }

  void variables_flag() {
    value("--variables", "X,Y,...", "The variables, in order; a listed name is never a constant",
          [&variables = request_.variables](const auto& text) { variables = text; });
  }

  void equation_flags() {
    variables_flag();
    value("-e,--equation", "POLY", "A polynomial or lhs = rhs; once for each equation",
          [&equations = request_.equations](const auto& text) { equations.push_back(text); });
  }

  void smoothing_flags(const std::string& type, const std::string& help) {
    path("--around", "FILE", request_.file,
         "Smoothed input: this system (or that of -e) at norm 1, plus Gaussian noise");
    value("--sigma", type, help,
          [&sigmas = request_.study.sigmas](const auto& text) { parse_sigmas(text, sigmas); });
    equation_flags();
  }

  void system_flags() {
    app.add_option("FILE", request_.file,
                   "PHCpack, Bertini, msolve or plain text; - for standard input");
    equation_flags();
    random_flags("--random", "A random system of these degrees");
    integer("--digits", "K", options_.digits, 1, kMaxRootDigits,
            "Proved digits of each coordinate of the root (20)");
  }

  void choice_flags() {
    choice("--algorithm", options_.algorithm, listed_algorithms(),
           "dbp is Lairez's algorithm, bp the randomised one, total and good the classical starts, "
           "newton is Newton's homotopy; auto is dbp on generic input");
    choice("--model", options_.model, values_of<Model>(),
           "ideal has oracles for trigonometry, floor and the operator norm; plain has no square "
           "root");
    word("--tracker", names_of(listed_trackers(), {"auto"}),
         "The step rule; auto is paper, unless solve has to search",
         [&tracker = options_.tracker](std::size_t k) {
           tracker = k == 0 ? std::nullopt : std::optional(static_cast<Tracker>(k - 1));
         });
    choice("--arithmetic", options_.arithmetic,
           std::vector{Arithmetic::automatic, Arithmetic::mpfr, Arithmetic::hardware,
                       Arithmetic::double_word},
           "What the steps run on; auto is mpfr under a forecast of 2e8 operations");
    value("--schedule", "paper|widest|LIST",
          "DBP's Q: N^(2^k), the largest that --bits allows, or a list of log2 Q",
          [&schedule = options_.schedule](const auto& text) { schedule = parse_schedule(text); });
    choice("--exactness", options_.exactness, values_of<Exactness>(),
           "One precision, doubled until the run repeats, or balls with every branch decided");
    choice("--rounding", options_.rounding, values_of<bss::Rounding>(),
           "How a machine of --bits rounds");
    value("--phase", "NAME,...",
          "Only these phases get --bits: setup, floor, sibuya, start_pair, path, evaluate, "
          "newton, condition",
          [&phases = options_.phases](const auto& text) { parse_phases(text, phases); });
    integer("--max-steps", "K", options_.max_steps, 1, kAny >> 1U,
            "Steps allowed to one run (as many as 1e12 operations pay for)");
    integer("--threads", "T", request_.threads, 1, 1024,
            "Threads; they change only the speed (all cores)");
    integer("--lanes", "W", options_.lanes, 1, 8,
            "Doubles in a register: 1, 2, 4 or 8; it changes only the speed (the widest here)");
  }

  void machine_bits() {
    integer("--bits", "P", options_.bits, 2, kMaxBits,
            "The machine has exactly P bits, input included (enough, for each round)");
  }

  void max_seconds(const std::string& help) {
    value("--max-seconds", "T", help,
          [&seconds = request_.max_seconds](const auto& text) { seconds = parse_amount(text); });
  }

  void sample_flags(const std::string& shapes, const std::string& samples) {
    value(
        "--degrees", "D1,D2,...", fmt::format("A shape; may be repeated ({})", shapes),
        [&study = request_.study](const auto& text) { study.shapes.push_back(parse_shape(text)); });
    integer("--samples", "K", request_.samples, 1, kMaxSamples,
            fmt::format("Samples of each shape ({})", samples));
    integer("--seed", "S", options_.seed, 0, kAny, "Seeds the samples (1)");
  }

  void study_flags(const std::string& shapes, const std::string& samples) {
    sample_flags(shapes, samples);
    path("--out", "DIR", request_.out, "Keep a record of each sample here, and resume from them");
    value("--shard", "I/K", "Only the samples of index I modulo K (the rank under mpirun or srun)",
          [&shard = request_.shard](const auto& text) { shard = parse_shard(text); });
    choice_flags();
    max_seconds("Stop the study after this long, as Ctrl-C does (no limit)");
    table_flags();
  }

  CLI::Option* json() { return app.add_flag("--json", request_.json, "Print one JSON object"); }

  void table_flags() {
    app.add_flag("--csv", request_.csv, "Print the main table as CSV")->excludes(json());
  }

  CLI::App& app;

 private:
  Request& request_;
  Options& options_ = request_.study.options;
};

void declare_solving(CLI::App& program, Request& request) {
  Command solve(program, request, "solve", "Find one certified root, and print the bill",
                solve_command, solve_text);
  solve.system_flags();
  Options& options = request.study.options;
  solve.choice("--want", options.want, values_of<Want>(),
               "Go on until every coordinate of a root is proved to be so");
  solve.app.add_flag("--all", options.all,
                     "List every regular finite root that total-degree paths reach");
  solve.choice_flags();
  solve.machine_bits();
  solve.max_seconds("Time allowed; 0 for no limit (600)");
  solve.path("--trace", "FILE", request.trace, "Write a CSV row for each step");
  solve.path("--solutions", "FILE", request.solutions,
             "Write the system and its root as a PHCpack file");
  solve.json();

  Command sample(program, request, "sample", "Print a random system exactly, as a PHCpack file",
                 sample_command, [](const Json& sample) { return cell(sample["system"]); });
  sample.random_flags("--degrees", "Its degrees");
  sample.smoothing_flags("X", "The noise's standard deviation in each real Weyl coordinate");
  sample.json();

  Command certify(program, request, "certify",
                  "Certify a result's point, or each solution that a PHCpack file lists",
                  certify_command, certify_text);
  certify.system_flags();
  certify.path("--point", "RESULT.json", request.point, "The output of solve --json");
  certify.choice("--scaling", request.scaling, values_of<Scaling>(),
                 "unit scales each equation to norm 1 (as the result has it, or else given)");
  certify.json();
}

void declare_studies(CLI::App& program, Request& request) {
  StudySettings& study = request.study;
  Command audit(program, request, "audit", "Hold random samples against each claim of the paper",
                study_command, study_text, StudyKind::audit);
  audit.study_flags("seven, up to 2,2,2,2", "500");
  audit.machine_bits();
  audit.app.add_flag("--strict", study.strict, "An inconclusive claim gives status 1");

  Command cost(program, request, "cost", "Sample only the cost", study_command, study_text);
  cost.study_flags("those of audit", "500");
  cost.smoothing_flags("LIST", "The noise's standard deviations, such as 0.1,0.01,1e-3");
  cost.machine_bits();
  cost.app.add_flag("--certify", study.certify, "Certify each output too");

  Command precision(program, request, "precision",
                    "Run the same inputs on machines of few bits, against the exact run",
                    study_command, study_text, StudyKind::precision);
  precision.app.add_option("FILE", request.file, "One system, in place of random ones");
  precision.equation_flags();
  precision.value("--bits", "LIST", "Such as 12,16,24 or 8..64 or 8..64:4",
                  [&study](const auto& text) { parse_list(text, 2, kMaxBits, study.bits); });
  precision.app.add_flag("--find", study.find, "Find each sample's least sufficient precision");
  precision.value("--input-digits", "LIST", "Cut the input to so many digits, on an exact machine",
                  [&study](const auto& text) { parse_list(text, 1, 1000, study.input_digits); });
  precision.study_flags("eight, from N = 3 to N = 30", "100, or 1 if all would be alike");
  precision.app.footer("With none of --bits, --find and --input-digits: --bits 8..48:4 --find");

  Command report(program, request, "report", "Merge stored records, and print their study's result",
                 report_command, study_text);
  report.app.add_option("DIR", request.folders, "Folders that --out has written")->required();
  report.table_flags();
}

void declare_regress(CLI::App& program, Request& request) {
  Command regress(program, request, "regress", "Compare exact operation counts with a baseline",
                  regress_command, regress_text);
  regress.app.add_option("BASELINE", request.file, "A JSON file")->required();
  regress.app.add_flag(
      "--update", request.update,
      "Write the baseline, of the cases given, or else those it has, or else ours");
  regress.value("--tolerance", "X", "The share by which a count may move: 0.05 or 5% (0)",
                [&request](const auto& text) { request.tolerance = parse_amount(text); });
  regress.path("--junit", "FILE", request.junit, "Write JUnit XML");
  regress.json();

  const std::size_t first_of_cases = regress.app.get_options().size();
  regress.sample_flags("none", "100");
  regress.value("--system", "FILE", "A system to solve; may be repeated",
                [&request](const auto& text) {
                  if (text.empty()) throw InputError("the name is empty");
                  request.systems.push_back(text);
                });
  regress.variables_flag();
  regress.choice_flags();
  regress.machine_bits();
  const auto options = regress.app.get_options();
  for (std::size_t k = first_of_cases; k < options.size(); ++k) {
    const std::string flag = options[k]->get_name();
    if (flag == "--threads" || flag == "--lanes") continue;
    options[k]->group("Your own cases, with --update")->each([&request, flag](const std::string&) {
      request.case_flag = flag;
    });
  }
}

}  // namespace

std::optional<Request> parse_flags(int argc, const char* const* argv) {
  CLI::App program(
      "Lairez's algorithm for Smale's 17th problem, on a BSS machine that counts each operation.",
      "smale17");
  program.footer(
      "smale17 COMMAND --help lists a command's flags. A default is in brackets, or the first "
      "choice.\nExit status: 0 done; 1 no answer; 2 bad input or usage.");
  program.get_formatter()->column_width(32);
  program.set_version_flag("--version", "smale17 " SMALE17_VERSION);
  program.require_subcommand(0, 1);
  Request request;
  declare_solving(program, request);
  declare_studies(program, request);
  declare_regress(program, request);
  try {
    program.parse(argc, argv);
  } catch (const CLI::Success& asked) {
    program.exit(asked);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    const std::string message = printable(error.what(), 300) + ". See --help";
    for (const std::string& rest : program.remaining(true)) {
      if (rest.starts_with("--") && rest.size() > 2)
        throw UnknownFlag(message, rest.substr(2, rest.find('=') - 2));
    }
    throw InputError(message);
  }
  if (request.command == nullptr) throw InputError("a command is needed. See --help");
  return request;
}

}  // namespace smale17::detail::cli
