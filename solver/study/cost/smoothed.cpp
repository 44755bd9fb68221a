#include "solver/study/smoothed.hpp"

#include <fmt/format.h>

#include "solver/algebra/error.hpp"
#include "solver/run/random.hpp"

namespace smale17 {

System smoothed_system(const System& f, double sigma, std::uint64_t seed, std::uint64_t index) {
  if (!(sigma >= kLeastSigma && sigma <= kMostSigma)) {
    throw InputError(fmt::format("sigma must be from {:g} to {:g}", kLeastSigma, kMostSigma));
  }
  Rational norm2;
  for (const Rational& square : squared_weyl_coordinates(f)) norm2 += square;
  if (norm2 == 0) throw InputError("the system is zero");
  const Rational spread(sigma);
  Integer unit = 1;
  while (spread * unit < 1) unit *= 10;
  unit *= pow(Integer(10), 80);

  // In integers, so that a sample is the same on every platform.
  const auto whole = [](const Rational& x) { return Integer(numerator(x) / denominator(x)); };
  const auto perturb = [&](const Rational& centre, Rational& w) {
    const Integer size = sqrt(whole(centre * centre * unit * unit / norm2));
    w = Rational(Integer(centre.sign() * size + whole(spread * unit * w)), unit);
  };
  System sample = random_system(f.shape, seed, index);
  for (std::size_t k = 0; k < f.shape.N(); ++k) {
    perturb(f.coefficients[k].re, sample.coefficients[k].re);
    perturb(f.coefficients[k].im, sample.coefficients[k].im);
  }
  sample.variables = f.variables;
  return sample;
}

}  // namespace smale17
