// Proofs and precision studies of an algorithm that is written in Python.
#include <pybind11/functional.h>

#include "bss/arithmetic/balls.hpp"
#include "python/core/number.hpp"

namespace smale17::python {
namespace {

namespace balls = bss::balls;
using bss::Leaf;
using bss::PrecisionOptions;
using bss::PrecisionStudy;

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
  const auto integer = [](const fmpz* k) {
    mpz_class copy;
    fmpz_get_mpz(copy.get_mpz_t(), k);
    return to_python(copy.get_mpz_t());
  };
  balls::Fmpz mantissa, exponent;
  arf_get_fmpz_2exp(mantissa, exponent, x);
  return py::make_tuple(integer(mantissa), 1, integer(exponent));
}

/// That of (mantissa, exponent of 2), which may both be of any length.
bss::Enclosure point_of(const py::tuple& binary) {
  bss::Enclosure x;
  balls::Fmpz mantissa, exponent;
  fmpz_set_mpz(mantissa, integer_from(binary[0]).get_mpz_t());
  fmpz_set_mpz(exponent, integer_from(binary[1]).get_mpz_t());
  arb_set_fmpz_2exp(x.get(), mantissa, exponent);
  return x;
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

/// Each row has the text of a result, whether it is checked, and for a counted one the midpoint and
/// the radius of each part.
py::str proof_text(const std::vector<std::tuple<std::string, bool, std::vector<py::tuple>>>& rows,
                   const bss::Ledger& ledger, long digits, long bits, std::uint64_t ties,
                   std::uint64_t strays) {
  bss::ProofCost proof{
      .ledger = ledger, .bits = bits, .ties = ties, .strays = strays, .digits = digits};
  for (const auto& [text, is_checked, numbers] : rows) {
    Leaf leaf{!numbers.empty() ? Leaf::Kind::counted
              : is_checked     ? Leaf::Kind::text
                               : Leaf::Kind::floating,
              {},
              text};
    for (std::size_t k = 0; k < numbers.size(); k += 2) {
      arb_add_error(leaf.parts.emplace_back(point_of(numbers[k])).get(),
                    point_of(numbers[k + 1]).get());
    }
    proof.leaves.push_back(std::move(leaf));
  }
  return printed(proof);
}

void define_precision(py::module_& module) {
  module.def("run_text", printed<bss::RoundedRun>);
  py::class_<PrecisionStudy>(module, "PrecisionStudy")
      .def(py::init([](const py::object& run, long digits, const PrecisionOptions& options) {
        return PrecisionStudy(run_of(run), digits, options);
      }))
      .def("__repr__", printed<PrecisionStudy>)
      .def("headline", py::overload_cast<const PrecisionStudy&>(bss::headline))
      .def("search", &PrecisionStudy::search)
      .def("at", &PrecisionStudy::at)
      .def("by_phase", &PrecisionStudy::by_phase)
      .def("bits_for_digits", &PrecisionStudy::bits_for_digits)
      .def("exact", &PrecisionStudy::exact, py::return_value_policy::copy)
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
  module.def("proof_text", proof_text);
  module.def("note_error", [](const Host& host, const py::object& run, const bss::ErrorRule& rule) {
    bss::note_error(*host.machine, run_of(run), rule);
  });
  module.attr("AMPLE_BITS") = bss::kAmpleBits;
  define_precision(module);
}

}  // namespace smale17::python
