#include "solver/run/random.hpp"

#include <array>
#include <cmath>
#include <string>

#include "bss/arithmetic/mpfr.hpp"

namespace smale17 {
namespace detail {

std::mt19937_64 random_stream(Stream stream, std::uint64_t seed, std::uint64_t index,
                              std::uint64_t part) {
  std::vector<std::uint32_t> words;
  for (const std::uint64_t key : {static_cast<std::uint64_t>(stream), seed, index, part}) {
    words.push_back(static_cast<std::uint32_t>(key));
    words.push_back(static_cast<std::uint32_t>(key >> 32U));
  }
  std::seed_seq sequence(words.begin(), words.end());
  return std::mt19937_64(sequence);
}

double uniform(std::mt19937_64& random) { return static_cast<double>(random() >> 11U) * 0x1p-53; }

std::vector<Rational> uniform_noise(std::mt19937_64 random, std::size_t count) {
  std::vector<Rational> noise(count);
  for (Rational& x : noise) {
    x = random();
    mpq_div_2exp(x.backend().data(), x.backend().data(), 64);
  }
  return noise;
}

}  // namespace detail

namespace {

/// Two standard normal values by Marsaglia's polar method. MPFR's logarithm is correctly rounded,
/// and the C library's need not be.
std::array<double, 2> normal_pair(std::mt19937_64& random) {
  for (;;) {
    const double u = 2 * detail::uniform(random) - 1;
    const double v = 2 * detail::uniform(random) - 1;
    const double s = u * u + v * v;
    if (s >= 1 || s == 0) continue;
    bss::Float log(53);
    mpfr_set_d(log.get(), s, MPFR_RNDN);
    mpfr_log(log.get(), log.get(), MPFR_RNDN);
    const double scale = std::sqrt(-2 * bss::Mpfr::to_double(log) / s);
    return {u * scale, v * scale};
  }
}

}  // namespace

System random_system(const Shape& shape, std::uint64_t seed, std::uint64_t index) {
  static const Integer kDenominator = pow(Integer(10), 80);
  // Each shape has its own stream, so that the shapes of a study are independent.
  std::uint64_t shape_key = 0;
  for (const int d : shape.degrees()) shape_key = shape_key * 1009 + static_cast<unsigned>(d);
  auto random = detail::random_stream(detail::Stream::system, seed, index, shape_key);

  System system{shape, {}, {}};
  system.coefficients.reserve(shape.N());
  for (const Integer& multinomial : multinomials(shape)) {
    const Integer scale = sqrt(Integer(multinomial << 128)) * kDenominator;  // weight·2⁶⁴·10⁸⁰
    const auto coefficient = [&](double normal) {
      Integer x(std::floor(normal * 0x1p44));
      for (int word = 0; word < 4; ++word) x = (x << 53) + (random() >> 11U);
      x *= scale;
      mpz_fdiv_q_2exp(x.backend().data(), x.backend().data(), 256 + 64);
      return Rational(x, kDenominator);
    };
    const auto normal = normal_pair(random);
    system.coefficients.push_back({coefficient(normal[0]), coefficient(normal[1])});
  }
  for (std::size_t k = 1; k <= shape.n(); ++k) system.variables.push_back("x" + std::to_string(k));
  return system;
}

}  // namespace smale17
