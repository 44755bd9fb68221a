// What builds here, but not with a newer library.
#include <doctest/doctest.h>

#include <filesystem>

#include "solver/io/read.hpp"

TEST_CASE("a file that joins a range includes the header that fmt 11 needs for it") {
  const std::string call = std::string("fmt::") + "join(";
  int users = 0;
  for (const char* folder : {"bss", "solver", "tests", "python", "scripts", "docs"}) {
    const auto root = std::filesystem::path(SMALE17_SOURCE_DIR) / folder;
    if (!is_directory(root)) continue;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(root)) {
      if (entry.path().extension() != ".cpp" && entry.path().extension() != ".hpp") continue;
      const std::string text = smale17::read_bytes(entry.path());
      if (text.find(call) == std::string::npos) continue;
      ++users;
      CHECK_MESSAGE(text.find("<fmt/ranges.h>") != std::string::npos, entry.path().string());
    }
  }
  CHECK(users > 0);
}
