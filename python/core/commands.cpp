// The commands of the program, run for Python.

#include <nlohmann/json.hpp>
#include <system_error>

#include "python/core/variant.hpp"
#include "solver/cli/request.hpp"
#include "solver/cli/terminal.hpp"
#include "solver/cli/text.hpp"

namespace smale17::python {
namespace {

namespace cli = detail::cli;

/// A file's name in a message need not be UTF-8.
py::object decoded(const std::string& text) {
  return py::bytes(text).attr("decode")("utf-8", "replace");
}

/// One command line. A worker runs it without Python's lock, while the caller's thread takes its
/// messages and may stop it.
class Job {
 public:
  Job(std::vector<std::string> arguments, std::string input, bool on_terminal)
      : arguments_(std::move(arguments)),
        input_(std::move(input)),
        host_{[this](const std::string& text) {
                const std::lock_guard lock(mutex_);
                messages_ += text;
              },
              [this] { return stopped_.load(std::memory_order_relaxed); }, on_terminal} {}

  /// The result as JSON, as text and as CSV. The last two cannot be made later from the first, in
  /// which a NaN has become null.
  py::tuple run() {
    const auto [json, text, csv] = with_request([](const cli::Request& request) {
      const Json result = request.command(request);
      return std::array{cli::json_text(result), request.text(result),
                        result.contains("study") ? cli::study_csv(result) : ""};
    });
    return py::make_tuple(decoded(json), decoded(text), decoded(csv));
  }

  /// The variables of the command's system, and the number of its equations.
  std::pair<std::vector<std::string>, std::size_t> variables() {
    const SparseSystem system = with_request(cli::read_input).system;
    return {system.variables, system.shape.n()};
  }

  py::bytes take_messages() {
    const std::lock_guard lock(mutex_);
    return std::exchange(messages_, {});
  }
  void stop() { stopped_ = true; }
  void set_variant(py::object own) {
    own_ = std::move(own);
    variant_ = variant_from(own_);
  }

 private:
  template <class Use>
  std::invoke_result_t<Use, cli::Request> with_request(Use use) {
    const py::gil_scoped_release unlocked;
    struct Hosted {
      ~Hosted() {
        cli::set_host(nullptr);
        flint_cleanup();  // the worker's thread ends here
      }
    } const hosted;
    cli::set_host(&host_);
    std::vector<const char*> argv{"smale17"};
    for (const std::string& argument : arguments_) argv.push_back(argument.c_str());
    auto request = cli::parse_flags(static_cast<int>(argv.size()), argv.data());
    if (!request) throw InputError("no command was given");
    request->input = input_;
    request->study.options.variant = variant_;
    if (variant_ && !request->threads)
      request->threads = 1;  // more would only wait for Python's lock
    return use(*request);
  }

  std::vector<std::string> arguments_;
  std::string input_;
  py::object own_;
  std::shared_ptr<const Variant<bss::Mpfr>> variant_;
  std::mutex mutex_;
  std::string messages_;
  std::atomic<bool> stopped_ = false;
  cli::Host host_;
};

void raise_command_error(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const cli::UnknownFlag& error) {
    const py::object type = py::module_::import("smale17._machine.errors").attr("UnknownFlag");
    PyErr_SetObject(type.ptr(), decoded(error.flag).ptr());
  } catch (const InputError& error) {
    const py::object type = py::module_::import("smale17._machine.errors").attr("InputError");
    PyErr_SetObject(type.ptr(), decoded(error.what()).ptr());
  } catch (const std::system_error& error) {
    PyErr_SetObject(PyExc_OSError,
                    py::make_tuple(error.code().value(), decoded(error.what())).ptr());
  }
}

}  // namespace

void define_commands(py::module_& module) {
  py::register_local_exception_translator(raise_command_error);
  py::class_<Job>(module, "Job")
      .def(py::init<std::vector<std::string>, std::string, bool>())
      .def("run", &Job::run)
      .def("variables", &Job::variables)
      .def("take_messages", &Job::take_messages)
      .def("set_variant", &Job::set_variant)
      .def("stop", &Job::stop);
}

}  // namespace smale17::python
