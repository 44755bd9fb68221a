# The commands are a library, so that Python's keywords go through the code that the flags do.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(smale17_cli STATIC ${sources})
set_target_properties(smale17_cli PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_link_libraries(smale17_cli PUBLIC smale17::solver fmt::fmt PRIVATE CLI11::CLI11)
target_compile_definitions(smale17_cli PRIVATE SMALE17_VERSION="${PROJECT_VERSION}")
smale17_one_unit(smale17_cli)

smale17_lightly_optimised(smale17_cli -Og)
# The linker keeps the first copy of each inline function, so whatever links to this gets the
# optimised objects before it.
foreach(layer run verify bss study io)
  target_link_libraries(smale17_cli INTERFACE $<TARGET_OBJECTS:smale17_${layer}>)
endforeach()

add_executable(smale17 main.cpp)
set_target_properties(smale17 PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(smale17 PRIVATE smale17_cli)
