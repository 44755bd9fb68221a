find_package(doctest REQUIRED)
find_package(fmt REQUIRED)

add_library(test_support STATIC support/main.cpp)
target_link_libraries(test_support PUBLIC doctest::doctest smale17::bss fmt::fmt)
target_compile_definitions(test_support PUBLIC SMALE17_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# One program a folder, from its *_test.cpp files.
function(smale17_test name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*_test.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(test_${name} ${sources})
  target_link_libraries(test_${name} PRIVATE test_support ${ARGN})
  add_test(NAME ${name} COMMAND test_${name})
endfunction()

include(machine.cmake)
smale17_test(verify smale17_verify smale17_io)
smale17_test(io smale17_io)
