// The functions of bss/core/math.hpp, by name, and the ways out of the machine.

#include "bss/arithmetic/spectrum.hpp"
#include "python/core/number.hpp"

namespace smale17::python {
namespace {

using bss::ComplexNumber;
using bss::Number;
using Reals = std::vector<Number>;

/// function(host, operands), in a turn of the machine of the first that is counted.
template <class Function>
py::object on_values(const char* name, const py::sequence& objects, Function function) {
  const auto counted = std::find_if(objects.begin(), objects.end(),
                                    [](const py::object& x) { return host_of(x) != nullptr; });
  Host& host = need_counted(counted != objects.end() ? *counted : objects[0], name);
  const auto turn = host.turn();
  const py::tuple all(objects);
  const OfDtype typed(host, common_dtype(host, {PySequence_Fast_ITEMS(all.ptr()), all.size()}));
  std::vector<Value> operands;
  operands.reserve(all.size());
  for (const py::handle x : all) operands.push_back(typed_operand(host, x));
  host.need_running();
  return function(host, operands);
}

Reals all_real(const std::vector<Value>& values, const char* name) {
  Reals reals;
  reals.reserve(values.size());
  for (const Value& x : values) reals.push_back(need_real(x, name));
  return reals;
}

py::object as_object(Host& host, Number x) { return to_python(host, std::move(x)); }
py::object as_object(Host& host, ComplexNumber z) { return to_python(host, std::move(z)); }
py::object as_object(Host& /*host*/, bool truth) { return py::bool_(truth); }
py::object as_object(Host& /*host*/, const mpz_class& k) { return to_python(k.get_mpz_t()); }
py::object as_object(Host& host, Reals reals) {
  py::list list;
  for (Number& x : reals) list.append(to_python(host, std::move(x)));
  return list;
}
template <class First, class Second>
py::object as_object(Host& host, std::pair<First, Second> both) {
  return py::make_tuple(as_object(host, std::move(both.first)),
                        as_object(host, std::move(both.second)));
}

struct Function {
  std::size_t operands;  ///< 0 for any number.
  std::function<py::object(Host&, const std::vector<Value>&, const char* name)> call;
};

template <class Formula>
Function of_reals(std::size_t operands, Formula formula) {
  return {operands, [=](Host& host, const std::vector<Value>& values, const char* name) {
            return as_object(host, formula(all_real(values, name)));
          }};
}

/// Of one number, real or complex.
template <class Formula>
Function of_either(Formula formula) {
  return {1, [=](Host& host, const std::vector<Value>& values, const char* /*name*/) {
            return std::visit([&](const auto& x) { return as_object(host, formula(x)); },
                              values[0]);
          }};
}

mpz_class digits_of(const Number& whole) {
  mpq_class q;
  const long exponent = exact_value(whole, q.get_mpq_t());
  return exponent < 0 ? mpz_class(q.get_num() >> -exponent) : mpz_class(q.get_num() << exponent);
}

const std::unordered_map<std::string, Function>& functions() {
  // clang-format off
#define EITHER(name) {#name, of_either([](const auto& x) { return name(x); })}
#define REALS(name, count, ...) {name, of_reals(count, [](const Reals& x) { return __VA_ARGS__; })}
#define UNARY(name) REALS(#name, 1, name(x[0]))
#define BINARY(name) REALS(#name, 2, name(x[0], x[1]))
  static const std::unordered_map<std::string, Function> table{
      EITHER(exp), EITHER(log), EITHER(log10), EITHER(cos), EITHER(sin), EITHER(tan), EITHER(acos),
      EITHER(asin), EITHER(atan), EITHER(cosh), EITHER(sinh), EITHER(tanh), EITHER(acosh),
      EITHER(asinh), EITHER(atanh), EITHER(isfinite), EITHER(isinf), EITHER(isnan),
      UNARY(exp2), UNARY(expm1), UNARY(log2), UNARY(log1p), UNARY(cbrt), UNARY(floor), UNARY(ceil),
      UNARY(trunc), UNARY(rint), UNARY(signbit), UNARY(lgamma), UNARY(erf), UNARY(erfc),
      REALS("gamma", 1, tgamma(x[0])),
      BINARY(atan2), BINARY(fmod), BINARY(remainder), BINARY(copysign), BINARY(fmax), BINARY(fmin),
      BINARY(polar), BINARY(nextafter),
      REALS("fma", 3, fma(x[0], x[1], x[2])),
      REALS("hypot", 0, bss::length_of(x)),
      REALS("fsum", 0, bss::sum_rounded_once(x)),
      REALS("divmod", 2, floored_division(x[0], x[1])),
      REALS("mod", 2, floored_remainder(x[0], x[1])),
      REALS("modf", 1, [&] { Number whole; Number rest = modf(x[0], &whole); return std::pair(rest, whole); }()),
      REALS("frexp", 1, [&] { int e = 0; Number size = frexp(x[0], &e); return std::pair(size, mpz_class(e)); }()),
      // These give Python's integers.
      REALS("int", 1, integer_part(x[0])),
      REALS("int_rint", 1, nearest_integer(x[0])),
      REALS("int_floor", 1, digits_of(floor(x[0]))),
      REALS("int_ceil", 1, digits_of(ceil(x[0])))};
#undef EITHER
#undef REALS
#undef UNARY
#undef BINARY
  // clang-format on
  return table;
}

py::object call(const std::string& name, const py::args& operands) {
  const Function& function = functions().at(name);
  if (function.operands != 0 && function.operands != operands.size()) {
    throw py::type_error(name + " takes " + std::to_string(function.operands) + " arguments, not " +
                         std::to_string(operands.size()));
  }
  return on_values(name.c_str(), operands, [&](Host& host, const std::vector<Value>& values) {
    return function.call(host, values, name.c_str());
  });
}

py::object sorted(const py::list& objects) {
  for (const py::handle x : objects) need_counted(x, "sort");
  if (objects.empty()) return py::list();
  return on_values("sort", objects, [](Host& host, const std::vector<Value>& values) {
    Reals reals = all_real(values, "sort");
    bss::sort(reals);
    return as_object(host, std::move(reals));
  });
}

py::object spectrum(const std::string& oracle, std::size_t rows, std::size_t columns,
                    std::size_t vectors, const py::list& parts) {
  return on_values(oracle.c_str(), parts, [&](Host& host, const std::vector<Value>& values) {
    const bss::SpectralProblem problem{bss::oracle_named(oracle).value(), rows, columns, vectors};
    return as_object(host, bss::spectrum(problem, all_real(values, oracle.c_str())));
  });
}

/// Whether the machine is exact, and then each part as (p, q, e), or as a float if it is a
/// sentinel.
py::tuple read_out(py::handle object) {
  Host& host = need_counted(object, "read_out");
  const auto turn = host.turn();
  const auto exactly = [](const Number& x) -> py::object {
    if (!isfinite(x)) return py::float_(to_double(x));
    mpq_class q;
    const long exponent = exact_value(x, q.get_mpq_t());
    return py::make_tuple(to_python(q.get_num_mpz_t()), to_python(q.get_den_mpz_t()), exponent);
  };
  const ComplexNumber* z = complex_in(object);
  if (z == nullptr) return py::make_tuple(host.machine->exact(), exactly(*real_in(object)));
  return py::make_tuple(host.machine->exact(), exactly(z->re), exactly(z->im));
}

}  // namespace

void define_functions(py::module_& module) {
  module.def("call", call);
  module.def("ldexp", [](py::handle x, int exponent) {
    return on_values("ldexp", py::make_tuple(x), [=](Host& host, const std::vector<Value>& values) {
      return to_python(host, ldexp(need_real(values[0], "ldexp"), exponent));
    });
  });
  module.def("sort", sorted);
  module.def("spectrum", spectrum);
  module.def("machine_of", [](py::handle x) { return need_counted(x, "this").self(); });
  module.def("dtype_of", dtype_of);
  module.def("read_out", read_out);
  module.def("digits", [](py::handle object, long digits) {
    const auto turn = need_counted(object, "format").turn();
    return bss::decimal_text(
        need_real(operand(*host_of(object), object, Loading::constant), "format"), digits);
  });
  module.def("decimal", [](py::handle k) { return integer_from(k).get_str(); });
  module.def("parse_decimal", [](const std::string& text) {
    const mpq_class q = bss::parse_decimal(text);
    return py::make_tuple(to_python(q.get_num_mpz_t()), to_python(q.get_den_mpz_t()), 0);
  });
}

}  // namespace smale17::python
