find_package(Boost 1.74 REQUIRED)
find_package(doctest REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(Python3 COMPONENTS Interpreter)

add_library(test_support STATIC support/main.cpp)
target_link_libraries(test_support PUBLIC doctest::doctest smale17::bss fmt::fmt)
target_compile_definitions(test_support PUBLIC SMALE17_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# The tests take far longer to compile than to run.
target_compile_options(test_support PUBLIC -O0)

# One program a folder, from its *_test.cpp files.
function(smale17_test name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*_test.cpp)
  add_executable(test_${name} ${sources})
  smale17_one_unit(test_${name})
  target_link_libraries(test_${name} PRIVATE test_support ${ARGN})
  # The linker keeps the first copy of each inline function, which should be the optimised one.
  foreach(layer run verify study io)
    if(smale17_${layer} IN_LIST ARGN)
      target_link_options(test_${name} PRIVATE $<TARGET_OBJECTS:smale17_${layer}>)
    endif()
  endforeach()
  add_test(NAME ${name} COMMAND test_${name})
endfunction()

find_package(Eigen3 REQUIRED NO_MODULE)
smale17_test(bss Boost::headers Eigen3::Eigen)
smale17_test(adapters Boost::headers)
# CGAL's own CMake package would add flags for its filters, which are not used.
find_path(SMALE17_CGAL_INCLUDE CGAL/version.h)
if(SMALE17_CGAL_INCLUDE)
  target_include_directories(test_adapters SYSTEM PRIVATE ${SMALE17_CGAL_INCLUDE})
else()
  message(STATUS "There is no CGAL, so adapters/cgal_test.cpp is left out")
endif()
add_test(NAME adapters.refused
         COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -fsyntax-only -DREFUSED -I${PROJECT_SOURCE_DIR}
                 ${CMAKE_CURRENT_SOURCE_DIR}/adapters/refused.cpp)
set_property(TEST adapters.refused PROPERTY PASS_REGULAR_EXPRESSION
             "Write new.*Write std::sort.*Write std::cin")
smale17_test(algebra smale17_algebra)
smale17_test(verify smale17_verify smale17_io)
smale17_test(io smale17_io)
smale17_test(algorithm smale17_algorithm smale17_verify smale17_io nlohmann_json::nlohmann_json)
smale17_test(run smale17_run smale17_io nlohmann_json::nlohmann_json)
smale17_test(study smale17_study smale17_run)

# All the headers in one unit, so that the compiler refuses two definitions of one name.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
     ${PROJECT_SOURCE_DIR}/bss/*.hpp ${PROJECT_SOURCE_DIR}/solver/*.hpp)
list(REMOVE_ITEM headers bss/cgal.hpp)  # CGAL is optional, and slow to compile
list(TRANSFORM headers REPLACE ".+" "#include \"\\0\"\n")
string(JOIN "" includes ${headers})
file(CONFIGURE OUTPUT one_definition.cpp CONTENT "${includes}")
add_library(test_one_definition OBJECT ${CMAKE_CURRENT_BINARY_DIR}/one_definition.cpp)
find_package(Eigen3 REQUIRED NO_MODULE)
target_link_libraries(test_one_definition PRIVATE test_support smale17_cli Eigen3::Eigen)

# A program of its own, in which the linker sends every call of these functions through a counter.
# It has MPC linked in statically, so that the calls which the oracles make through MPC count too.
find_library(SMALE17_mpc_ARCHIVE libmpc.a)
if(NOT SMALE17_mpc_ARCHIVE)
  message(STATUS "There is no libmpc.a, so the test mpfr_calls is left out")
elseif(NOT APPLE)
  add_executable(test_mpfr_calls algorithm/mpfr_calls.cpp)
  target_link_libraries(test_mpfr_calls PRIVATE ${SMALE17_mpc_ARCHIVE} test_support smale17_algorithm)
  target_link_options(test_mpfr_calls PRIVATE LINKER:-u,mpc_exp,-u,mpc_arg)
  foreach(function add sub neg mul div sqrt less_p cos atan2 rint_floor)
    target_link_options(test_mpfr_calls PRIVATE LINKER:--wrap=mpfr_${function})
  endforeach()
  add_test(NAME mpfr_calls COMMAND test_mpfr_calls)
endif()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT APPLE)
  add_test(NAME kernel_symbols COMMAND_EXPAND_LISTS
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run/kernel_symbols.sh $<TARGET_OBJECTS:smale17_run>)
endif()

# The program and the plotting script, as a user runs them. One test a file.
if(Python3_FOUND)
  file(GLOB scripts CONFIGURE_DEPENDS */*_test.py)
  list(FILTER scripts EXCLUDE REGEX "/python/[^/]*$")
  foreach(script ${scripts})
    cmake_path(GET script PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    cmake_path(GET script STEM module)
    string(REPLACE _test "" name ${group}.${module})
    add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest -v ${module}
             WORKING_DIRECTORY ${folder})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT SMALE17=$<TARGET_FILE:smale17>)
  endforeach()
endif()

# The Python package, under the Python that it was built for.
if(SMALE17_BINDINGS)
  foreach(program twin both priced)
    add_executable(test_${program} python/${program}.cpp)
    target_link_libraries(test_${program} PRIVATE smale17::bss Boost::headers)
    target_compile_options(test_${program} PRIVATE -O0)
  endforeach()
  get_target_property(python smale17_python INTERPRETER)
  file(GLOB pages CONFIGURE_DEPENDS ../docs/machine/*.md ../docs/gallery/*.cpp)
  add_custom_command(OUTPUT manual.cpp DEPENDS python/cpp_blocks.py ${pages}
                     COMMAND ${python} -B ${CMAKE_CURRENT_SOURCE_DIR}/python/cpp_blocks.py manual.cpp)
  add_executable(test_manual ${CMAKE_CURRENT_BINARY_DIR}/manual.cpp)
  target_link_libraries(test_manual PRIVATE smale17::bss Eigen3::Eigen)
  target_compile_options(test_manual PRIVATE -O0)
  file(GLOB scripts CONFIGURE_DEPENDS python/*_test.py)
  foreach(script ${scripts})
    string(REGEX REPLACE ".*/|_test.py$" "" module ${script})
    add_test(NAME python.${module} COMMAND ${python} -B -m unittest -v ${module}_test
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/python)
    set_property(TEST python.${module} PROPERTY ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python
                 SMALE17=$<TARGET_FILE:smale17> SMALE17_TWIN=$<TARGET_FILE:test_twin>
                 SMALE17_BOTH=$<TARGET_FILE:test_both> SMALE17_MANUAL=$<TARGET_FILE:test_manual>
                 SMALE17_PRICED=$<TARGET_FILE:test_priced> SMALE17_MEASURES=$<TARGET_FILE:measures>)
  endforeach()
  # NumPy is the sweep's reference, and with AVX-512 version 1.24 reduces arctan2 and power wrongly.
  set_property(TEST python.numpy_sweep APPEND PROPERTY ENVIRONMENT
               NPY_DISABLE_CPU_FEATURES=AVX512_SKX)
endif()

# The longest start first, so that no core waits for one of them at the end.
foreach(name study cli.study cli.search cli.proved python.commands plot.plot)
  if(TEST ${name})
    set_property(TEST ${name} PROPERTY COST 100)
  endif()
endforeach()
