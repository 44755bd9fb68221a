// The line of the user's source at which this thread is, from Python's frames.
#pragma once

#include <unordered_map>

#include "python/core/python.hpp"

namespace smale17::python {

template <class T>
py::object owned(T* object) {
  return py::reinterpret_steal<py::object>(reinterpret_cast<PyObject*>(object));
}
inline PyFrameObject* as_frame(py::handle frame) {
  return reinterpret_cast<PyFrameObject*>(frame.ptr());
}

class Sites {
 public:
  /// Of the innermost frame that is neither NumPy's, nor Python's, nor ours.
  const bss::Place& current() {
    static const bss::Place kNowhere{"<unknown>", 0, "<unknown>"};
    PyFrameObject* top = PyEval_GetFrame();
    if (top == nullptr) return kNowhere;
    if (top == as_frame(library_frame_)) return library_place_;
    if (Code& code = code_of(top); code.place) return place_in(code, top);

    const auto first = py::reinterpret_borrow<py::object>(reinterpret_cast<PyObject*>(top));
    bool callers_stand = true;
    library_frame_ = {};
    library_place_ = kNowhere;
    for (py::object frame = first; frame; frame = owned(PyFrame_GetBack(as_frame(frame)))) {
      Code& code = code_of(as_frame(frame));
      if (code.place) {
        library_place_ = place_in(code, as_frame(frame));
        break;
      }
      if (frame.is(first)) callers_stand = !code.resumable;
    }
    if (callers_stand) library_frame_ = first;
    return library_place_;
  }

  /// Lets go of the frame that is kept for speed, and so of its variables.
  void forget_frame() { library_frame_ = {}; }

 private:
  struct Code {
    py::object code;
    bool resumable = false;
    /// With no line. Nothing for a library's.
    std::optional<bss::Place> place;
  };

  Code& code_of(PyFrameObject* frame) {
    py::object code = owned(PyFrame_GetCode(frame));
    if (last_code_ != nullptr && last_code_->code.is(code)) return *last_code_;
    Code& known = codes_[code.ptr()];
    if (!known.code) {
      const py::tuple site = called(ours("smale17._machine.lines", "site"), code);
      if (!site.empty()) known.place = place_from(site[0], 0, site[1]);
      known.resumable = (code.attr("co_flags").cast<int>() &
                         (CO_GENERATOR | CO_COROUTINE | CO_ASYNC_GENERATOR)) != 0;
      known.code = std::move(code);
    }
    return *(last_code_ = &known);
  }

  const bss::Place& place_in(Code& code, PyFrameObject* frame) {
    return place_ = {code.place->file, PyFrame_GetLineNumber(frame), code.place->function};
  }

  std::unordered_map<PyObject*, Code> codes_;
  Code* last_code_ = nullptr;
  bss::Place place_;
  /// A function's callers stand still while it runs, so a whole array's operations share one walk.
  py::object library_frame_;
  bss::Place library_place_;
};

}  // namespace smale17::python
