// Seeded inputs for the algorithm.
#pragma once

#include "solver/algorithm/dbp.hpp"
#include "tests/algebra/plain.hpp"

namespace test {

inline smale17::System random_system(std::mt19937_64& random, const smale17::Shape& shape) {
  smale17::System f{shape, smale17::ExactPoint(shape.N()), std::vector<std::string>(shape.n())};
  for (smale17::ExactComplex& c : f.coefficients) {
    c = {2 * plain::uniform(random) - 1, 2 * plain::uniform(random) - 1};
  }
  return f;
}

inline plain::Counted random_unit(std::mt19937_64& random, std::size_t size) {
  return plain::in(plain::unit(plain::random_vector(random, size)));
}

template <bss::Scalar A>
std::vector<bss::Real<A>> random_noise(std::mt19937_64& random, const smale17::Shape& shape) {
  std::vector<bss::Real<A>> noise(2 * shape.N() - 1);
  for (bss::Real<A>& x : noise) x = smale17::load<A>(plain::uniform(random));
  return noise;
}

}  // namespace test
