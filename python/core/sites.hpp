// The places in the user's source at which a machine works.
#pragma once

#include <Python.h>

#include <deque>
#include <memory>
#include <unordered_map>
#include <vector>

#include "python/core/bill.hpp"

namespace smale17::python {

struct Release {
  void operator()(PyObject* object) const { Py_DECREF(object); }
};
using Owned = std::unique_ptr<PyObject, Release>;

/// Python has an exception set, which is to be raised.
struct Raised : std::exception {};

struct Site {
  /// None where no frame is the user's.
  PyObject* code;
  int line;
  Tally tally;
};

class Sites {
 public:
  /// Of the innermost frame that is neither NumPy's, nor Python's, nor ours.
  Site& current();
  const std::deque<Site>& all() const { return sites_; }
  /// Lets go of the frame that is kept for speed, and so of its variables.
  void forget_frame() { library_frame_.reset(); }

 private:
  struct Code {
    Owned code;
    bool of_library = false;
    /// Finding an instruction's line takes a scan of the code, so it is done once.
    std::vector<Site*> by_instruction;
  };
  Code& code_of(PyFrameObject* frame);
  Site& site_in(Code& code, PyFrameObject* frame);

  std::deque<Site> sites_{{Py_None, 0, {}}};
  std::unordered_map<PyObject*, Code> codes_;
  Code* last_code_ = nullptr;
  /// A frame's callers stand still while it runs, so a whole array's operations share one walk.
  Owned library_frame_;
  Site* library_site_ = nullptr;
};

}  // namespace smale17::python
