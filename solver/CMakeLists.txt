find_package(Boost 1.74 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)  # a version here would refuse the next major one
if(Eigen3_VERSION VERSION_LESS 3.3)
  message(FATAL_ERROR "smale17 needs Eigen 3.3 or later, and found ${Eigen3_VERSION}")
endif()
find_package(fmt REQUIRED)
find_package(nlohmann_json 3 REQUIRED)

# One static library a layer, so that a layer's tests build without the layers above it.
function(smale17_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  add_library(smale17_${name} STATIC ${sources})
  smale17_one_unit(smale17_${name})
  set_target_properties(smale17_${name} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(smale17_${name} PUBLIC ${ARGN} PRIVATE fmt::fmt)
endfunction()

smale17_layer(algebra smale17::bss Boost::headers)
smale17_layer(verify smale17_algebra)
target_link_libraries(smale17_verify PUBLIC $<BUILD_INTERFACE:Eigen3::Eigen>)
smale17_layer(io smale17_algebra)
smale17_layer(algorithm smale17_algebra)
smale17_layer(run smale17_algorithm smale17_verify)
smale17_layer(study smale17_run smale17_io nlohmann_json::nlohmann_json)

add_library(smale17_solver INTERFACE)
add_library(smale17::solver ALIAS smale17_solver)
set_target_properties(smale17_solver PROPERTIES EXPORT_NAME solver)
target_link_libraries(smale17_solver INTERFACE smale17_study)

add_subdirectory(cli)

# Optimised in every build type, so that no shared inline function is emitted with wide instructions.
file(GLOB_RECURSE avx2 run/avx2.cpp)
file(GLOB_RECURSE avx512 run/avx512.cpp)
file(GLOB_RECURSE kernel_sources run/baseline.cpp run/avx2.cpp run/avx512.cpp)
set(kernel_flags -O2 -fno-math-errno)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # A register of several vectors is a large structure. Unless its operations are inlined and it is
  # split into its parts, it lives in memory and runs three times slower than one vector.
  list(APPEND kernel_flags --param=max-inline-insns-single=400
       --param=inline-unit-growth=400 --param=large-stack-frame-growth=4000
       --param=sra-max-scalarization-size-Ospeed=4096)
endif()
set_property(SOURCE ${kernel_sources} PROPERTY COMPILE_OPTIONS ${kernel_flags})
set_property(SOURCE ${kernel_sources} PROPERTY SKIP_PRECOMPILE_HEADERS ON)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_property(SOURCE ${avx2} APPEND PROPERTY COMPILE_OPTIONS -mavx2 -mfma)
  set_property(SOURCE ${avx512} APPEND PROPERTY COMPILE_OPTIONS -mavx512f -mavx512dq)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
    # Else a copy goes in pieces of 128 bits, and the wide load after it stalls.
    set_property(SOURCE ${avx2} APPEND PROPERTY COMPILE_OPTIONS -mmove-max=256)
    set_property(SOURCE ${avx512} APPEND PROPERTY COMPILE_OPTIONS -mmove-max=512)
    if(CMAKE_CXX_COMPILER_VERSION VERSION_LESS 16)  # which deprecates this flag for that one
      set_property(SOURCE ${avx2} APPEND PROPERTY COMPILE_OPTIONS -mstore-max=256)
      set_property(SOURCE ${avx512} APPEND PROPERTY COMPILE_OPTIONS -mstore-max=512)
    endif()
    # Interleaves the long chains of double words.
    set_property(SOURCE ${avx2} APPEND PROPERTY COMPILE_OPTIONS -fschedule-insns -fsched-pressure)
  endif()
endif()

target_precompile_headers(smale17_algebra PRIVATE <boost/multiprecision/gmp.hpp> <fmt/format.h>)
foreach(layer verify run)
  target_precompile_headers(smale17_${layer} REUSE_FROM smale17_algebra)
endforeach()
# Their time goes to GMP and to the layers below.
smale17_lightly_optimised(smale17_io -O1)
smale17_lightly_optimised(smale17_study -O1)
