// Whole arrays of objects, at less than the cost of a Python call an entry.
#include "python/core/number.hpp"

namespace smale17::python {
namespace {

template <class Visit>
void visit_from(const py::buffer_info& array, std::size_t axis, const char* place, Visit& visit) {
  const bool is_row = axis + 1 >= array.shape.size();
  const py::ssize_t length = array.shape.empty() ? 1 : array.shape[axis];
  const py::ssize_t stride = array.shape.empty() ? 0 : array.strides[axis];
  for (py::ssize_t k = 0; k < length; ++k, place += stride) {
    if (!is_row) {
      visit_from(array, axis + 1, place, visit);
    } else if (PyObject* object = *reinterpret_cast<PyObject* const*>(place)) {
      visit(object);
    } else {
      visit(Py_None);
    }
  }
}

/// Row by row.
template <class Visit>
void each_entry(const py::buffer_info& array, Visit visit) {
  if (array.format != "O") throw py::type_error("this is no array of objects");
  visit_from(array, 0, static_cast<const char*>(array.ptr), visit);
}

/// Whether it is no counted array of one dtype, whether it has a Complex, and if asked a real NaN.
py::tuple survey(const py::buffer& array, bool seeks_nan) {
  bool is_mixed = false, complex = false, has_nan = false;
  std::optional<Dtype> first;
  each_entry(array.request(), [&](PyObject* object) {
    const bool is_real = Py_TYPE(object) == type_of<bss::Number>;
    if (!is_real) (complex_in(object) != nullptr ? complex : is_mixed) = true;
    if (seeks_nan && is_real) has_nan |= isnan(*real_in(object));
    if (seeks_nan && PyFloat_Check(object)) has_nan |= std::isnan(PyFloat_AsDouble(object));
    if (!first) first = dtype_of(object);
    is_mixed = is_mixed || dtype_of(object) != first;
  });
  return py::make_tuple(is_mixed || first == kPythonFloat, complex, has_nan);
}

struct Matrix {
  Matrix(const Host& host, const py::buffer& array) {
    const py::buffer_info info = array.request();
    rows = static_cast<std::size_t>(info.shape.at(0));
    columns = static_cast<std::size_t>(info.shape.at(1));
    each_entry(info, [&](PyObject* object) {
      need_counted(object, "a product of matrices");
      need_own(host, object);
      objects.push_back(py::reinterpret_borrow<py::object>(object));
      if (const bss::Number* x = real_in(object)) reals.push_back(x);
    });
  }

  std::size_t rows, columns;
  /// They are kept, since a signal's handler or another thread may change the array.
  std::vector<py::object> objects;
  std::vector<const bss::Number*> reals;
};

/// Row i of a times row j of b, summed from the left as NumPy does.
py::object dot(Host& host, const Matrix& a, std::size_t i, const Matrix& b, std::size_t j) {
  const std::size_t length = a.columns;
  if (a.reals.size() == a.objects.size() && b.reals.size() == b.objects.size()) {
    const auto turn = host.turn();
    const auto term = [&](std::size_t k) {
      return *a.reals[i * length + k] * *b.reals[j * length + k];
    };
    bss::Number sum = length == 0 ? bss::Number(0) : term(0);
    for (std::size_t k = 1; k < length; ++k) sum += term(k);
    return to_python(host, std::move(sum));
  }
  py::object sum = a.objects[i * length] * b.objects[j * length];
  for (std::size_t k = 1; k < length; ++k)
    sum = sum + a.objects[i * length + k] * b.objects[j * length + k];
  return sum;
}

/// The entries of left·rightᵀ, row by row.
py::list times_transpose(Host& host, const py::buffer& left, const py::buffer& right) {
  const Matrix a(host, left);
  const Matrix b(host, right);
  if (a.columns != b.columns) throw py::value_error("the matrices do not fit");
  host.need_running();
  py::list product;
  for (std::size_t i = 0; i < a.rows; ++i) {
    for (std::size_t j = 0; j < b.rows; ++j) product.append(dot(host, a, i, b, j));
  }
  return product;
}

}  // namespace

void define_arrays(py::module_& module) {
  module.def("survey", survey, py::arg("array"), py::arg("seeks_nan") = false);
  module.def("times_transpose", times_transpose);
}

}  // namespace smale17::python
