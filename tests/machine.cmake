find_package(nlohmann_json 3 REQUIRED)

smale17_test(bss)
smale17_test(algebra smale17_algebra)
smale17_test(algorithm smale17_algorithm smale17_verify smale17_io nlohmann_json::nlohmann_json)

# A program of its own, in which the linker sends every call of these functions through a counter.
if(NOT APPLE)
  add_executable(test_mpfr_calls algorithm/mpfr_calls.cpp)
  target_link_libraries(test_mpfr_calls PRIVATE test_support smale17_algorithm)
  foreach(function add sub neg mul div sqrt less_p cos atan2 rint_floor)
    target_link_options(test_mpfr_calls PRIVATE LINKER:--wrap=mpfr_${function})
  endforeach()
  add_test(NAME mpfr_calls COMMAND test_mpfr_calls)
endif()

# These programs take far longer to compile than to run.
foreach(name bss algebra algorithm mpfr_calls)
  if(TARGET test_${name})
    target_compile_options(test_${name} PRIVATE -O0)
  endif()
endforeach()
