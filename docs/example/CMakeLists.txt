cmake_minimum_required(VERSION 3.22)
project(smale17_example LANGUAGES CXX)

set(SMALE17_URL "" CACHE STRING "A git URL to fetch smale17 from. Empty: use the installed package")
set(SMALE17_REVISION main CACHE STRING "The branch, tag or commit to fetch")
option(SMALE17_SOLVER "Also build the example that calls the solver" OFF)

if(SMALE17_URL)
  include(FetchContent)
  FetchContent_Declare(smale17 GIT_REPOSITORY ${SMALE17_URL} GIT_TAG ${SMALE17_REVISION})
  FetchContent_MakeAvailable(smale17)
elseif(SMALE17_SOLVER)
  find_package(smale17 REQUIRED COMPONENTS solver)
else()
  find_package(smale17 REQUIRED COMPONENTS bss)
endif()

add_executable(karatsuba karatsuba.cpp)
target_link_libraries(karatsuba PRIVATE smale17::bss)

if(SMALE17_SOLVER)
  add_executable(solve solve.cpp)
  target_link_libraries(solve PRIVATE smale17::solver)
endif()
