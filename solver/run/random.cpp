#include "solver/run/random.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "bss/arithmetic/mpfr.hpp"
#include "solver/algebra/standard_arithmetic.hpp"

namespace smale17 {
namespace {

/// log s, correctly rounded. The C library's need not be, so it is used only where its extra bits
/// leave no doubt.
double rounded_log(double s) {
  if constexpr (std::numeric_limits<long double>::digits >= 64) {
    const long double wide = std::log(static_cast<long double>(s));
    const auto below = static_cast<double>(wide * (1 - 0x1p-59L));
    if (below == static_cast<double>(wide * (1 + 0x1p-59L))) return below;
  }
  bss::Float log(53);
  mpfr_set_d(log.get(), s, MPFR_RNDN);
  mpfr_log(log.get(), log.get(), MPFR_RNDN);
  return bss::Mpfr::to_double(log);
}

/// Two standard normal values by Marsaglia's polar method.
std::array<double, 2> normal_pair(std::mt19937_64& random) {
  for (;;) {
    const double u = 2 * detail::uniform(random) - 1;
    const double v = 2 * detail::uniform(random) - 1;
    const double s = u * u + v * v;
    if (s >= 1 || s == 0) continue;
    const double scale = std::sqrt(-2 * rounded_log(s) / s);
    return {u * scale, v * scale};
  }
}

}  // namespace

std::mt19937_64 detail::random_stream(Stream stream, std::uint64_t seed, std::uint64_t index,
                                      std::uint64_t part) {
  std::vector<std::uint32_t> words;
  for (const std::uint64_t key : {static_cast<std::uint64_t>(stream), seed, index, part}) {
    words.push_back(static_cast<std::uint32_t>(key));
    words.push_back(static_cast<std::uint32_t>(key >> 32U));
  }
  std::seed_seq sequence(words.begin(), words.end());
  return std::mt19937_64(sequence);
}

double detail::uniform(std::mt19937_64& random) {
  return static_cast<double>(random() >> 11U) * 0x1p-53;
}

std::vector<Rational> detail::uniform_noise(std::mt19937_64 random, std::size_t count) {
  std::vector<Rational> noise(count);
  for (Rational& x : noise) {
    x = random();
    mpq_div_2exp(x.backend().data(), x.backend().data(), 64);
  }
  return noise;
}

System random_system(const Shape& shape, std::uint64_t seed, std::uint64_t index) {
  static const Integer kDenominator = pow(Integer(10), 80);
  const detail::StandardArithmetic standard;
  // Each shape has its own stream, so that the shapes of a study are independent.
  std::uint64_t shape_key = 0;
  for (const int d : shape.degrees()) shape_key = shape_key * 1009 + static_cast<unsigned>(d);
  auto random = detail::random_stream(detail::Stream::system, seed, index, shape_key);

  System system{shape, {}, {}};
  system.coefficients.reserve(shape.N());
  // Few multinomials differ, and a study asks for them again and again.
  thread_local const auto scales = std::make_unique<std::map<Integer, Integer>>();
  Integer digits, x;
  for (const Integer& multinomial : multinomials(shape)) {
    Integer& scale = (*scales)[multinomial];  // weight·2⁶⁴·10⁸⁰
    if (scale == 0) scale = sqrt(Integer(multinomial << 128)) * kDenominator;
    const auto coefficient = [&](double normal) {
      digits = static_cast<long>(std::floor(normal * 0x1p44));
      for (int word = 0; word < 4; ++word) {
        digits <<= 53;
        digits += random() >> 11U;
      }
      x = digits * scale;
      mpz_fdiv_q_2exp(x.backend().data(), x.backend().data(), 256 + 64);
      return Rational(x, kDenominator);
    };
    const auto normal = normal_pair(random);
    system.coefficients.push_back({coefficient(normal[0]), coefficient(normal[1])});
  }
  for (std::size_t k = 1; k <= shape.n(); ++k) system.variables.push_back("x" + std::to_string(k));
  return system;
}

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
