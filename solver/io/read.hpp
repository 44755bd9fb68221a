// Reads polynomial systems: PHCpack, Bertini, msolve and plain text, told apart by content.
#pragma once

#include <filesystem>
#include <istream>
#include <string_view>

#include "solver/algebra/system.hpp"

namespace smale17 {

// Each function throws InputError. `origin` names the input in messages.

struct SparseReading {
  SparseSystem system;
  std::vector<std::string> notes;  ///< How the input was read, where a user may not expect it.
};

/// Reads `bytes`, the content of a file. `variables`, unless empty, are all the variables, in
/// order. A listed name is never a constant.
SparseReading interpret_sparse_system(std::string_view bytes,
                                      const std::vector<std::string>& variables = {},
                                      const std::string& origin = "input");

/// The same for equations that are given one by one, as `-e` does.
SparseReading interpret_sparse_equations(const std::vector<std::string>& equations,
                                         const std::vector<std::string>& variables = {});

/// The names in a list such as "S,I,R" or "x[1,2] y".
std::vector<std::string> parse_variables(std::string_view text);

// Those that give a System also refuse a quotient and an N past its limit.

/// The system in `bytes`, without the notes.
System parse_system(std::string_view bytes, const std::string& origin = "input");

/// The system whose equations are given one by one, without the notes.
System parse_equations(const std::vector<std::string>& equations);

/// The points of the PHCpack solution list in `bytes`, matched by name with `system`'s variables.
std::vector<ExactPoint> parse_solutions(std::string_view bytes, const SparseSystem& system,
                                        const std::string& origin = "input");

/// The exact value of a signed decimal number such as -1.5e-3.
Rational parse_decimal(std::string_view text);

/// The bytes of a file or a stream, refused past the limit on size.
std::string read_bytes(const std::filesystem::path& path);
std::string read_bytes(std::istream& stream, const std::string& origin);

/// The system in a file.
System read_system(const std::filesystem::path& path);

}  // namespace smale17
