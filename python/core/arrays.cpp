#include "python/core/arrays.hpp"

#include <algorithm>

#include "python/core/number.hpp"

namespace smale17::python {
namespace {

/// Row by row. Each is borrowed from the array.
std::vector<PyObject*> entries(const py::buffer_info& array) {
  if (array.format != "O") throw py::type_error("this is no array of objects");
  std::vector<const char*> places{static_cast<const char*>(array.ptr)};
  for (std::size_t axis = 0; axis < array.shape.size(); ++axis) {
    std::vector<const char*> finer;
    finer.reserve(places.size() * static_cast<std::size_t>(array.shape[axis]));
    for (const char* place : places) {
      for (py::ssize_t k = 0; k < array.shape[axis]; ++k) {
        finer.push_back(place + k * array.strides[axis]);
      }
    }
    places.swap(finer);
  }
  std::vector<PyObject*> objects(places.size());
  std::transform(places.begin(), places.end(), objects.begin(), [](const char* place) {
    PyObject* object = *reinterpret_cast<PyObject* const*>(place);
    return object != nullptr ? object : Py_None;
  });
  return objects;
}

/// Whether some entry is not counted, and whether some entry is a Complex.
py::tuple survey(const py::buffer& array) {
  bool plain = false;
  bool complex = false;
  for (PyObject* object : entries(array.request())) {
    const Number* number = counted(object);
    plain = plain || number == nullptr;
    complex = complex || (number != nullptr && is_complex(number->value));
  }
  return py::make_tuple(plain, complex);
}

struct Matrix {
  Matrix(const Machine& machine, const py::buffer& array) {
    const py::buffer_info info = array.request();
    rows = static_cast<std::size_t>(info.shape.at(0));
    columns = static_cast<std::size_t>(info.shape.at(1));
    for (PyObject* object : entries(info)) {
      values.push_back(&value_on(machine, need_counted(object, "a product of matrices")));
      kept.push_back(py::reinterpret_borrow<py::object>(object));
      real = real && !is_complex(*values.back());
    }
  }
  const Value& operator()(std::size_t i, std::size_t j) const { return *values[i * columns + j]; }

  std::size_t rows, columns;
  bool real = true;
  std::vector<const Value*> values;
  /// A signal's handler or another thread may change the array.
  std::vector<py::object> kept;
};

/// Row i of a times row j of b, summed from the left as NumPy does.
Value dot(const Matrix& a, std::size_t i, const Matrix& b, std::size_t j) {
  if (a.columns == 0) return Real();
  if (a.real && b.real) {
    const auto term = [&](std::size_t k) {
      return std::get<Real>(a(i, k)) * std::get<Real>(b(j, k));
    };
    Real sum = term(0);
    for (std::size_t k = 1; k < a.columns; ++k) sum += term(k);
    return sum;
  }
  Value sum = multiply(a(i, 0), b(j, 0));
  for (std::size_t k = 1; k < a.columns; ++k) sum = add(sum, multiply(a(i, k), b(j, k)));
  return sum;
}

/// The entries of left·rightᵀ, row by row.
py::list times_transpose(const std::shared_ptr<Machine>& machine, const py::buffer& left,
                         const py::buffer& right) {
  const Matrix a(*machine, left);
  const Matrix b(*machine, right);
  if (a.columns != b.columns) throw py::value_error("the matrices do not fit");
  machine->need_running();
  py::list product;
  for (std::size_t i = 0; i < a.rows; ++i) {
    if (PyErr_CheckSignals() != 0) throw Raised();
    const Turn turn(*machine);
    for (std::size_t j = 0; j < b.rows; ++j) product.append(to_python(machine, dot(a, i, b, j)));
  }
  return product;
}

}  // namespace

void define_arrays(py::module_& module) {
  module.def("survey", survey);
  module.def("times_transpose", times_transpose);
}

}  // namespace smale17::python
