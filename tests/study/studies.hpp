// What the tests of studies share.
#pragma once

#include <doctest/doctest.h>

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "solver/study/study.hpp"

namespace test {

inline smale17::StudySettings study(smale17::StudyKind kind, const std::vector<std::string>& shapes,
                                    std::uint64_t samples) {
  smale17::StudySettings settings;
  settings.kind = kind;
  settings.samples = samples;
  for (const std::string& degrees : shapes)
    settings.shapes.push_back(smale17::parse_shape(degrees));
  return settings;
}

}  // namespace test
