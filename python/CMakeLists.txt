# The compiled part of the Python package. With links to the rest, this build folder can be imported.
find_package(Python 3.9 COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(FATAL_ERROR "smale17's Python package needs Python 3.9 or later, with its headers \
(Debian: python3-dev)")
endif()
set(PYBIND11_NOPYTHON ON)  # only its headers are used
execute_process(COMMAND ${Python_EXECUTABLE} -m pybind11 --cmakedir
                OUTPUT_VARIABLE pybind11_hint OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(pybind11 2.9 CONFIG QUIET HINTS ${pybind11_hint})
if(NOT pybind11_FOUND)
  message(FATAL_ERROR "smale17's Python package needs pybind11 2.9 or later (Debian: python3-pybind11)")
endif()
find_package(fmt REQUIRED)

set(package ${CMAKE_CURRENT_BINARY_DIR}/smale17)
file(GLOB sources CONFIGURE_DEPENDS core/*.cpp)
Python_add_library(smale17_python MODULE WITH_SOABI ${sources})
smale17_one_unit(smale17_python)
set_target_properties(smale17_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden
  INTERPRETER ${Python_EXECUTABLE})
target_link_libraries(smale17_python PRIVATE smale17_cli pybind11::headers)
target_compile_definitions(smale17_python PRIVATE SMALE17_VERSION="${PROJECT_VERSION}")
# Only the numbers' slots and the hooks of lifted code are hot.
target_compile_options(smale17_python PRIVATE -O1 $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
set_source_files_properties(core/lifting.cpp core/number.cpp PROPERTIES COMPILE_OPTIONS -O2)
if(NOT APPLE)
  target_link_options(smale17_python PRIVATE LINKER:--exclude-libs,ALL)
endif()

file(MAKE_DIRECTORY ${package})
file(GLOB entries CONFIGURE_DEPENDS smale17/*.py smale17/_instruments smale17/_lift
     smale17/_machine smale17/_numpy smale17/_solver smale17/plot)
foreach(entry ${entries})
  cmake_path(GET entry FILENAME name)
  file(CREATE_LINK ${entry} ${package}/${name} SYMBOLIC)
endforeach()
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/pytest_smale17.py
     ${CMAKE_CURRENT_BINARY_DIR}/pytest_smale17.py SYMBOLIC)
