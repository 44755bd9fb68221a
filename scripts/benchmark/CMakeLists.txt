# What scripts/bench cannot measure from outside the program.
foreach(name counting machine)
  add_executable(bench_${name} EXCLUDE_FROM_ALL ${name}.cpp)
endforeach()
target_link_libraries(bench_counting PRIVATE smale17_run)
target_link_libraries(bench_machine PRIVATE smale17::bss)

# For scripts/measures. A test holds the cost model's page to it.
add_executable(measures measures.cpp)
target_link_libraries(measures PRIVATE smale17_algorithm)
target_compile_options(measures PRIVATE -O0)
