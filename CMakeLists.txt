cmake_minimum_required(VERSION 3.22)
project(smale17 VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "A counting BSS machine, and Lairez's algorithm for Smale's 17th problem on it")

option(SMALE17_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(SMALE17_SOLVER "Build the solver and the program, not only the machine" ON)
option(SMALE17_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra $<$<BOOL:${SMALE17_WERROR}>:-Werror>)

include(GNUInstallDirs)
include(scripts/cmake/numerics.cmake)

add_subdirectory(bss)
if(SMALE17_SOLVER)
  add_subdirectory(solver)
endif()
if(SMALE17_TESTS AND SMALE17_SOLVER)
  enable_testing()
  add_subdirectory(tests)
endif()
