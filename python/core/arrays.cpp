// Whole arrays of objects, at less than the cost of a Python call an entry.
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
    if (real_in(object) == nullptr) (complex_in(object) != nullptr ? complex : plain) = true;
  }
  return py::make_tuple(plain, complex);
}

struct Matrix {
  Matrix(const Host& host, const py::buffer& array) {
    const py::buffer_info info = array.request();
    rows = static_cast<std::size_t>(info.shape.at(0));
    columns = static_cast<std::size_t>(info.shape.at(1));
    for (PyObject* object : entries(info)) {
      need_counted(object, "a product of matrices");
      need_own(host, object);
      objects.push_back(py::reinterpret_borrow<py::object>(object));
      if (const bss::Number* x = real_in(object)) reals.push_back(x);
    }
  }

  std::size_t rows, columns;
  /// They are kept, since a signal's handler or another thread may change the array.
  std::vector<py::object> objects;
  std::vector<const bss::Number*> reals;
};

/// Row i of a times row j of b, summed from the left as NumPy does.
template <class Entry, class Product>
auto dot(const std::vector<Entry>& a, std::size_t i, const std::vector<Entry>& b, std::size_t j,
         std::size_t length, Product product) {
  auto sum = product(a[i * length], b[j * length]);
  for (std::size_t k = 1; k < length; ++k)
    sum = sum + product(a[i * length + k], b[j * length + k]);
  return sum;
}

/// The entries of left·rightᵀ, row by row.
py::list times_transpose(Host& host, const py::buffer& left, const py::buffer& right) {
  const Matrix a(host, left);
  const Matrix b(host, right);
  if (a.columns != b.columns) throw py::value_error("the matrices do not fit");
  const bool real = a.reals.size() == a.objects.size() && b.reals.size() == b.objects.size();
  host.need_running();
  py::list product;
  for (std::size_t i = 0; i < a.rows; ++i) {
    for (std::size_t j = 0; j < b.rows; ++j) {
      const auto turn = host.turn();
      product.append(a.columns == 0 ? to_python(host, bss::Number(0))
                     : real         ? to_python(host, dot(a.reals, i, b.reals, j, a.columns,
                                                          [](auto* x, auto* y) { return *x * *y; }))
                            : dot(a.objects, i, b.objects, j, a.columns, std::multiplies()));
    }
    yield_to_python();
  }
  return product;
}

}  // namespace

void define_arrays(py::module_& module) {
  module.def("survey", survey);
  module.def("times_transpose", times_transpose);
}

}  // namespace smale17::python
