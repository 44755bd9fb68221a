#include "python/core/sites.hpp"

#include <frameobject.h>

namespace smale17::python {
namespace {

/// From 0, which stands for a frame that has not begun.
std::size_t instruction(PyFrameObject* frame) {
#if PY_VERSION_HEX >= 0x030B0000
  return static_cast<std::size_t>(PyFrame_GetLasti(frame)) + 1;
#else
  return static_cast<std::size_t>(frame->f_lasti) + 1;
#endif
}

bool is_library(PyObject* code) {
  const Owned module(PyImport_ImportModule("smale17._profile"));
  const Owned answer(module ? PyObject_CallMethod(module.get(), "is_library", "O", code) : nullptr);
  if (!answer) throw Raised();
  return answer.get() == Py_True;
}

PyFrameObject* as_frame(const Owned& frame) {
  return reinterpret_cast<PyFrameObject*>(frame.get());
}
Owned caller_of(PyFrameObject* frame) {
  return Owned(reinterpret_cast<PyObject*>(PyFrame_GetBack(frame)));
}

}  // namespace

Sites::Code& Sites::code_of(PyFrameObject* frame) {
  Owned code(reinterpret_cast<PyObject*>(PyFrame_GetCode(frame)));
  if (last_code_ != nullptr && last_code_->code == code) return *last_code_;
  Code& known = codes_[code.get()];
  if (!known.code) {
    known.of_library = is_library(code.get());
    known.code = std::move(code);
  }
  return *(last_code_ = &known);
}

Site& Sites::site_in(Code& code, PyFrameObject* frame) {
  const std::size_t at = instruction(frame);
  if (code.by_instruction.size() <= at) code.by_instruction.resize(at + 1);
  Site*& site = code.by_instruction[at];
  if (site == nullptr) {
    site = &sites_.emplace_back(Site{code.code.get(), PyFrame_GetLineNumber(frame), {}});
  }
  return *site;
}

Site& Sites::current() {
  PyFrameObject* top = PyEval_GetFrame();
  if (top == nullptr) return sites_.front();
  if (top == as_frame(library_frame_)) return *library_site_;
  if (Code& code = code_of(top); !code.of_library) return site_in(code, top);

  Site* site = &sites_.front();
  for (Owned frame = caller_of(top); frame; frame = caller_of(as_frame(frame))) {
    if (Code& code = code_of(as_frame(frame)); !code.of_library) {
      site = &site_in(code, as_frame(frame));
      break;
    }
  }
  Py_INCREF(top);
  library_site_ = site;
  library_frame_.reset(reinterpret_cast<PyObject*>(top));
  return *site;
}

}  // namespace smale17::python
