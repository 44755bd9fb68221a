// Proofs and precision studies of an algorithm that is written in Python.
#include <pybind11/functional.h>

#include "python/core/number.hpp"

namespace smale17::python {
namespace {

using bss::Leaf;
using bss::PrecisionOptions;
using bss::PrecisionStudy;
using bss::RoundedRun;

/// run(machine, digits) gives the leaves, or the text of an error that only a proof's machine can
/// cause. A proof drops what a run throws once that is given up, so an interrupt is thrown again at
/// the start of the next.
bss::Run run_of(const py::object& run) {
  return [run, pending = std::optional<Interrupted>()](bss::Machine& machine, long digits) mutable {
    const bool is_proof = machine.is_proof();
    if (pending && is_proof) throw *std::exchange(pending, std::nullopt);
    try {
      const py::object leaves = called(run, Host::of(machine), digits);
      if (py::isinstance<py::str>(leaves)) throw bss::MachineError(leaves.cast<std::string>());
      return leaves.cast<std::vector<Leaf>>();
    } catch (const Interrupted& interrupt) {
      if (is_proof) pending = interrupt;
      throw;
    }
  };
}

/// (mantissa, 1, exponent of 2).
py::tuple binary_parts(const arf_t x) {
  if (arf_is_zero(x) != 0) return py::make_tuple(0, 1, 0);
  const auto integer = [](fmpz_t k) {
    mpz_class copy;
    fmpz_get_mpz(copy.get_mpz_t(), k);
    fmpz_clear(k);
    return to_python(copy.get_mpz_t());
  };
  fmpz mantissa = 0;
  fmpz exponent = 0;
  arf_get_fmpz_2exp(&mantissa, &exponent, x);
  return py::make_tuple(integer(&mantissa), 1, integer(&exponent));
}

void define_leaves(py::module_& module) {
  py::class_<Leaf>(module, "Leaf")
      .def_static("counted",
                  [](const Host& host, py::handle x, long digits) {
                    return std::visit([&](const auto& y) { return bss::leaf_of(y, digits); },
                                      operand(host, x, Loading::constant));
                  })
      .def_static("plain",
                  [](bool floating, const std::vector<py::tuple>& parts, long digits) {
                    std::vector<Scaled> scaled(parts.size());
                    std::transform(parts.begin(), parts.end(), scaled.begin(), scaled_from);
                    return bss::plain_leaf(floating ? Leaf::Kind::floating : Leaf::Kind::rational,
                                           scaled, digits);
                  })
      .def_static("text",
                  [](bool floating, const std::string& text) {
                    return Leaf{floating ? Leaf::Kind::floating : Leaf::Kind::text, {}, text};
                  })
      .def_property_readonly("is_checked", &Leaf::is_checked)
      .def("balls", [](const Leaf& leaf) {
        py::list balls;
        for (const bss::Enclosure& x : leaf.parts) {
          bss::Enclosure radius;
          arb_get_rad_arb(radius.get(), x.get());
          balls.append(py::make_tuple(binary_parts(arb_midref(x.get())),
                                      binary_parts(arb_midref(radius.get()))));
        }
        return balls;
      });
}

py::object place_or_none(const std::optional<bss::Place>& place) {
  return place && place->line > 0 ? py::make_tuple(text_of(place->file), place->line)
                                  : py::object(py::none());
}

void define_precision(py::module_& module) {
  py::class_<RoundedRun>(module, "RoundedRun")
      .def_readonly("format", &RoundedRun::format)
      .def_readonly("rounding_seed", &RoundedRun::rounding_seed)
      .def_readonly("succeeded", &RoundedRun::succeeded)
      .def_readonly("digits", &RoundedRun::digits)
      .def_readonly("same_branches", &RoundedRun::same_branches)
      .def_readonly("parted", &RoundedRun::parted)
      .def_property_readonly("parted_at",
                             [](const RoundedRun& run) { return place_or_none(run.parted_at); })
      .def_property_readonly("lost_at",
                             [](const RoundedRun& run) { return place_or_none(run.lost_at); })
      .def_readonly("lost_bits", &RoundedRun::lost_bits)
      .def_readonly("failure", &RoundedRun::failure);
  py::class_<PrecisionStudy>(module, "PrecisionStudy")
      .def(py::init([](const py::object& run, long digits, const PrecisionOptions& options) {
        return PrecisionStudy(run_of(run), digits, options);
      }))
      .def("search", &PrecisionStudy::search)
      .def("at", &PrecisionStudy::at)
      .def("by_phase", &PrecisionStudy::by_phase)
      .def("bits_for_digits", &PrecisionStudy::bits_for_digits)
      .def("exact", &PrecisionStudy::exact, py::return_value_policy::copy)
      .def("unchecked_floats", &PrecisionStudy::unchecked_floats)
      .def("has_digits", &PrecisionStudy::has_digits)
      .def_readonly("bits", &PrecisionStudy::bits)
      .def_readonly("tried", &PrecisionStudy::tried);
  module.def("bits_of_input",
             [](const py::object& run, long digits, const PrecisionOptions& options) {
               return bss::bits_of_input(run_of(run), digits, options);
             });
}

}  // namespace

void define_proof(py::module_& module) {
  define_leaves(module);
  py::class_<bss::ProofOptions>(module, "ProofOptions")
      .def(py::init([](long digits, long max_bits, double max_seconds, std::size_t max_bytes,
                       std::uint64_t seed, bool lines, bool strict) {
        return bss::ProofOptions{.digits = digits,
                                 .max_bits = max_bits,
                                 .max_seconds = max_seconds,
                                 .max_bytes = max_bytes,
                                 .poll = yield_to_python,
                                 .seed = seed,
                                 .lines = lines,
                                 .strict = strict,
                                 .unwinds = true};
      }));
  py::class_<bss::ProvedRun>(module, "ProvedRun")
      .def_readonly("ledger", &bss::ProvedRun::ledger)
      .def_readonly("bits", &bss::ProvedRun::bits)
      .def_readonly("runs", &bss::ProvedRun::runs)
      .def_readonly("ties", &bss::ProvedRun::ties)
      .def_readonly("strays", &bss::ProvedRun::strays)
      .def_readonly("leaves", &bss::ProvedRun::leaves);
  module.def("prove", [](const py::object& run, const bss::ProofOptions& options) {
    bss::ProvedRun proof = bss::prove_run(run_of(run), options);
    if (!proof.machine->evidence().steered) bss::need_counted_work(proof);
    return proof;
  });
  module.def("note_error", [](const Host& host, const py::object& run, const bss::ErrorRule& rule) {
    bss::note_error(*host.machine, run_of(run), rule);
  });
  module.attr("AMPLE_BITS") = bss::kAmpleBits;
  define_precision(module);
}

}  // namespace smale17::python
