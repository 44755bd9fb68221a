# find_package(smale17 [COMPONENTS bss solver]) gives smale17::bss and smale17::solver.
# With no component named, it gives the solver too if that and its dependencies are installed.

include(${CMAKE_CURRENT_LIST_DIR}/numerics.cmake)
if(SMALE17_MISSING)
  set(smale17_FOUND FALSE)
  set(smale17_NOT_FOUND_MESSAGE "${SMALE17_MISSING}")
  return()
endif()
include(${CMAKE_CURRENT_LIST_DIR}/smale17-bss.cmake)
set(smale17_bss_FOUND TRUE)

set(smale17_solver_FOUND FALSE)
if(EXISTS ${CMAKE_CURRENT_LIST_DIR}/smale17-solver.cmake AND
   (NOT smale17_FIND_COMPONENTS OR "solver" IN_LIST smale17_FIND_COMPONENTS))
  find_package(Boost 1.74 QUIET)
  find_package(fmt QUIET)
  find_package(nlohmann_json 3 QUIET)
  if(Boost_FOUND AND fmt_FOUND AND nlohmann_json_FOUND)
    include(${CMAKE_CURRENT_LIST_DIR}/smale17-solver.cmake)
    set(smale17_solver_FOUND TRUE)
  endif()
endif()

foreach(smale17_component IN LISTS smale17_FIND_COMPONENTS)
  if(smale17_FIND_REQUIRED_${smale17_component} AND NOT smale17_${smale17_component}_FOUND)
    set(smale17_FOUND FALSE)
    set(smale17_NOT_FOUND_MESSAGE "no component '${smale17_component}'. There are 'bss' and, if \
it was built and Boost, fmt and nlohmann_json are installed, 'solver'.")
  endif()
endforeach()
