#include "solver/cli/program.hpp"

int main(int argc, char** argv) { return smale17::detail::cli::run_program(argc, argv); }
