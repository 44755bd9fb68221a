# No installed header needs these two.
find_package(Boost 1.74 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.c)
# The instruments' time goes to the algorithms that they run, and they compile far sooner with no
# optimisation. Only their searches and sums need it.
set(light ${sources})
list(FILTER light INCLUDE REGEX "bss/instruments/")
list(FILTER light EXCLUDE REGEX "/(error_bound|spans|statistics|verdict)\\.cpp$")
list(REMOVE_ITEM sources ${light})
add_library(smale17_instruments OBJECT ${light})
add_library(smale17_bss STATIC ${sources} $<TARGET_OBJECTS:smale17_instruments>)
smale17_one_unit(smale17_bss)
smale17_one_unit(smale17_instruments)
set_target_properties(smale17_instruments PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(smale17_instruments PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_features(smale17_instruments PRIVATE cxx_std_20)
target_compile_options(smale17_instruments PRIVATE -O0)
target_link_libraries(smale17_instruments PRIVATE smale17::arb nlohmann_json::nlohmann_json)
target_compile_options(smale17_bss PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
add_library(smale17::bss ALIAS smale17_bss)
set_target_properties(smale17_bss PROPERTIES EXPORT_NAME bss POSITION_INDEPENDENT_CODE ON)
target_compile_features(smale17_bss PUBLIC cxx_std_20)
target_include_directories(smale17_bss PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/smale17>)
# A fused multiply-add rounds once where the machine rounds twice, and the vectoriser fuses complex
# products whatever -ffp-contract says.
target_compile_options(smale17_bss PUBLIC -ffp-contract=off -fno-tree-vectorize)
target_link_libraries(smale17_bss PUBLIC smale17::mpc smale17::mpfr smale17::arb Threads::Threads)
target_link_libraries(smale17_bss PRIVATE smale17::calcium ${CMAKE_DL_LIBS})
target_link_libraries(smale17_bss PRIVATE $<BUILD_INTERFACE:Boost::headers>)
