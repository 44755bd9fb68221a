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

/// True if the public systems are there. Otherwise says that the test `name` is skipped.
inline bool has_public_systems(const std::string& name) {
  if (std::filesystem::exists(public_system(""))) return true;
  MESSAGE("SKIPPED, ../shared/systems is absent: ", name);
  return false;
}

}  // namespace test
