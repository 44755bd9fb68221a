#include "solver/run/ties.hpp"

namespace smale17::detail {

TieFinder::TieFinder(const System& system, const Integer& Q)
    : system_(system), Q_(Q), multinomials_(multinomials(system.shape)) {}

std::optional<Rational> TieFinder::operator()(std::size_t k, std::size_t face) const {
  const auto part = [&](std::size_t index) -> const Rational& {
    const ExactComplex& c = system_.coefficients[index / 2];
    return index % 2 == 0 ? c.re : c.im;
  };
  Integer top = Q_ * numerator(part(k)) * denominator(part(face));
  Integer bottom = denominator(part(k)) * numerator(part(face));
  top = top * top * multinomials_[face / 2];
  bottom = bottom * bottom * multinomials_[k / 2];
  if (mpz_divisible_p(top.backend().data(), bottom.backend().data()) == 0) return std::nullopt;
  const Integer square = top / bottom;
  const Integer root = sqrt(square);
  if (root * root != square) return std::nullopt;
  return Rational(part(k).sign() * root);
}

}  // namespace smale17::detail
