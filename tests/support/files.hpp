// Where tests find their files.
#pragma once

#include <doctest/doctest.h>

#include <filesystem>
#include <string>

namespace test {

/// A file under tests/data.
inline std::filesystem::path data(const std::string& name) {
  return std::filesystem::path(SMALE17_SOURCE_DIR) / "tests" / "data" / name;
}

/// A public test system. These are not ours to ship, so they lie beside the checkout or are absent.
inline std::filesystem::path public_system(const std::string& name) {
  return std::filesystem::path(SMALE17_SOURCE_DIR) / ".." / "shared" / "systems" / name;
}

/// TEST_CASE("..." * needs_public_systems()) is skipped, and named as such, where they are absent.
inline doctest::skip needs_public_systems() {
  return {!std::filesystem::exists(public_system(""))};
}

}  // namespace test
