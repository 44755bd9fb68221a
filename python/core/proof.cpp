#include "python/core/proof.hpp"

#include <sstream>

#include "bss/arithmetic/exact.hpp"
#include "bss/prove.hpp"
#include "python/core/number.hpp"

namespace smale17::python {
namespace {

using bss::Exact;

class ExactFormat final : public Format {
 public:
  static const Exact::Register& of(In x) { return x.content<Exact::Register>(); }

  std::string name() const override { return "infinite precision"; }
  bool exact() const override { return true; }

  Register from_integer(long k) override { return held(Exact::from_integer(k)); }
  Register from_rational(mpq_srcptr q, long exponent) override {
    if (std::abs(exponent) > kLongestRegister)
      throw bss::Overflow("overflow: the exponent is too large");
    Quotient scaled;
    (exponent < 0 ? mpq_div_2exp : mpq_mul_2exp)(scaled.get(), q, std::abs(exponent));
    return held(Exact::from_rational(scaled.get()));
  }
  Register from_double(double x) override { return held(Exact::from_double(x)); }
  Register pi() override { return held(Exact::pi()); }

  Register add(In a, In b) override { return held(Exact::add(of(a), of(b))); }
  Register sub(In a, In b) override { return held(Exact::sub(of(a), of(b))); }
  Register neg(In a) override { return held(Exact::neg(of(a))); }
  Register mul(In a, In b) override { return held(Exact::mul(of(a), of(b))); }
  Register div(In a, In b) override { return held(Exact::div(of(a), of(b))); }
  Register sqrt(In a) override { return held(Exact::sqrt(of(a))); }
  Register sqrt_nonnegative(In a) override { return held(Exact::sqrt_nonnegative(of(a))); }
  // One box holds one number, so that tie needs no proof.
  bool less(In a, In b) override { return a.box != b.box && Exact::less(of(a), of(b)); }
  Register max(In a, In b) override { return held(Exact::max(of(a), of(b))); }

  Register oracle(Oracle function, In x) override {
    if (function == Oracle::exp) return held(Exact::exp(of(x)));
    if (function == Oracle::log) return held(Exact::log(of(x)));
    Exact::Register cos;
    Exact::Register sin;
    Exact::cos_sin(of(x), cos, sin);
    return held(std::move(function == Oracle::cos ? cos : sin));
  }
  Register argument(In x, In y) override { return held(Exact::atan2(of(y), of(x))); }

  long read_out(In x, mpq_ptr q) override {
    Exact::to_rational(of(x), q);
    return 0;
  }
  std::string digits(In x) override {
    std::ostringstream text;
    text.precision(17);
    text << of(x);
    return text.str();
  }
  long length(In x) override { return arb_bits(Exact::ball(of(x)).get()); }
  long magnitude(In x) override {
    // A wide ball says nothing of its number, and the floor's first comparison will ask for bits.
    const bss::Enclosure ball = Exact::ball(of(x));
    if (arb_is_finite(ball.get()) == 0 || arb_contains_zero(ball.get()) != 0) return 0;
    return arf_abs_bound_lt_2exp_si(arb_midref(ball.get()));
  }

 private:
  static Register held(Exact::Register x) { return Register::boxed(std::move(x)); }
};

/// What a signal's handler has raised. The proof throws it twice, which pybind11's own cannot bear.
struct Interrupted {
  py::object error;
};

/// (mantissa, 1, exponent of 2), as exact_parts gives.
py::tuple binary_parts(const arf_t x) {
  if (arf_is_zero(x) != 0) return py::make_tuple(0, 1, 0);
  const auto integer = [](const fmpz_t k) {
    Quotient q;
    fmpz_get_mpz(mpq_numref(q.get()), k);
    return to_python(mpq_numref(q.get()));
  };
  fmpz mantissa = 0;
  fmpz exponent = 0;
  arf_get_fmpz_2exp(&mantissa, &exponent, x);
  py::tuple parts = py::make_tuple(integer(&mantissa), 1, integer(&exponent));
  fmpz_clear(&mantissa);
  fmpz_clear(&exponent);
  return parts;
}

py::tuple midpoint_and_radius(const bss::Enclosure& x) {
  bss::Enclosure radius;
  arb_get_rad_arb(radius.get(), x.get());
  return py::make_tuple(binary_parts(arb_midref(x.get())), binary_parts(arb_midref(radius.get())));
}

/// A ball for each part.
py::tuple enclose(const Machine& machine, py::handle object, long digits) {
  const Value& x = value_on(machine, need_counted(object, "prove"));
  if (const auto* z = std::get_if<Complex>(&x)) {
    const auto balls =
        Exact::enclose(ExactFormat::of(read_out(z->re)), ExactFormat::of(read_out(z->im)), digits);
    return py::make_tuple(midpoint_and_radius(balls[0]), midpoint_and_radius(balls[1]));
  }
  return py::make_tuple(
      midpoint_and_radius(Exact::enclose(ExactFormat::of(read_out(std::get<Real>(x))), digits)));
}

/// (bits, runs, ties). bss.measure sees the last run alone, which is the real machine's.
py::tuple prove(const py::function& run, long digits, long max_bits, double max_seconds,
                std::size_t max_bytes) {
  bss::ProofOptions options;
  options.digits = digits;
  options.max_bits = max_bits;
  options.max_seconds = max_seconds;
  options.max_bytes = max_bytes;
  options.least_runs = 2;
  options.poll = [] {
    { const py::gil_scoped_release others_run; }
    if (PyErr_CheckSignals() != 0) throw Interrupted{py::error_already_set().value()};
  };
  Meter all;
  std::unique_ptr<Bill> last;
  const bss::ProofCost cost = bss::detail::run_until_proved(
      [&] {
        Meter one;
        one.passes_on = false;
        run(py::cast([] {
          auto machine = std::make_shared<Machine>();
          machine->format = std::make_unique<ExactFormat>();
          return machine;
        }()));
        last = std::make_unique<Bill>();
        last->add(one.bill);
      },
      options);
  all.bill.add(*last);
  return py::make_tuple(cost.bits, cost.runs, cost.ties);
}

}  // namespace

void define_proof(py::module_& module) {
  module.def("prove", prove);
  module.def("enclose", enclose);
}

void raise_proof_error(const std::exception_ptr& thrown) {
  const auto set = [](const py::object& error) {
    PyErr_SetObject(py::type::handle_of(error).ptr(), error.ptr());
  };
  const auto raise = [set](const char* maker, const auto&... arguments) {
    set(py::module_::import("smale17._proof").attr(maker)(arguments...));
  };
  try {
    std::rethrow_exception(thrown);
  } catch (const Interrupted& interrupt) {
    set(interrupt.error);
  } catch (const bss::detail::RunAgain&) {
    raise("RunAgain");
  } catch (const bss::NotRepeatable& error) {
    raise("refusal", error.reason, false);
  } catch (const bss::NotProved& error) {
    raise("refusal", error.reason, true);
  }
}

}  // namespace smale17::python
