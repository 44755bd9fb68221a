// The line of the user's source at which this thread is, from Python's frames.
#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "python/core/python.hpp"

namespace smale17::python {

class Sites {
 public:
  /// Of the innermost frame that is neither NumPy's, nor Python's, nor ours.
  const bss::Place& current();
  /// Lets go of the frame that is kept for speed, and so of its variables.
  void forget_frame() { library_frame_ = {}; }

 private:
  struct Code {
    py::object code;
    bool resumable = false;
    /// With no line. Nothing for a library's.
    std::optional<bss::Place> place;
    /// Finding an instruction's line takes a scan of the code, so it is done once.
    std::vector<int> lines;
  };
  Code& code_of(PyFrameObject* frame);
  const bss::Place& place_in(Code& code, PyFrameObject* frame);

  std::unordered_map<PyObject*, Code> codes_;
  Code* last_code_ = nullptr;
  bss::Place place_;
  /// A function's callers stand still while it runs, so a whole array's operations share one walk.
  py::object library_frame_;
  bss::Place library_place_;
};

}  // namespace smale17::python
