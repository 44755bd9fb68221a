// What the tests of whole runs share.
#pragma once

#include <string>

#include "solver/io/read.hpp"
#include "solver/run/random.hpp"
#include "solver/run/solve.hpp"
#include "tests/support/files.hpp"

namespace test {

inline smale17::System reference_system(const std::string& name) {
  return smale17::read_system(data("reference/" + name));
}

inline smale17::Options on(smale17::Arithmetic arithmetic) {
  smale17::Options options;
  options.arithmetic = arithmetic;
  return options;
}

/// The same rounds, with the same steps and the same ledger.
inline void check_same_bill(const smale17::Result& a, const smale17::Result& b) {
  REQUIRE(a.rounds.size() == b.rounds.size());
  for (std::size_t k = 0; k < a.rounds.size(); ++k) {
    CAPTURE(k);
    CHECK(a.rounds[k].steps == b.rounds[k].steps);
    CHECK(name(a.rounds[k].end) == name(b.rounds[k].end));
    CHECK(a.rounds[k].ledger == b.rounds[k].ledger);
  }
}

}  // namespace test
