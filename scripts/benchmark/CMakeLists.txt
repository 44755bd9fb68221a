# What scripts/bench cannot measure from outside the program.
add_executable(bench_machine EXCLUDE_FROM_ALL machine.cpp)
target_link_libraries(bench_machine PRIVATE smale17::bss)

# For scripts/measures. A test holds the cost model's page to it.
add_executable(measures measures.cpp)
target_link_libraries(measures PRIVATE smale17_algorithm)
target_compile_options(measures PRIVATE -O0)
