# The commands are a library, so that Python's keywords go through the code that the flags do.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(smale17_cli STATIC ${sources})
set_target_properties(smale17_cli PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_link_libraries(smale17_cli PUBLIC smale17::solver fmt::fmt PRIVATE CLI11::CLI11)
target_compile_definitions(smale17_cli PRIVATE SMALE17_VERSION="${PROJECT_VERSION}")
target_compile_options(smale17_cli PRIVATE -O1)  # nothing here is hot, and it builds in half the time
target_precompile_headers(smale17_cli PRIVATE
  <boost/multiprecision/gmp.hpp> <fmt/format.h> <nlohmann/json.hpp>)

add_executable(smale17 main.cpp)
set_target_properties(smale17 PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(smale17 PRIVATE smale17_cli)
target_compile_options(smale17 PRIVATE -O1)
