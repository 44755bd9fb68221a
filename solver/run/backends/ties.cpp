#include "solver/run/backends/ties.hpp"

namespace smale17::detail {

TieFinder::TieFinder(const System& system, const Integer& Q, Model model)
    : system_(system), Q_(Q), model_(model), multinomials_(multinomials(system.shape)) {}

std::optional<Rational> TieFinder::operator()(std::size_t k, std::size_t face) const {
  const auto part = [&](std::size_t index) -> const Rational& {
    const ExactComplex& c = system_.coefficients[index / 2];
    return index % 2 == 0 ? c.re : c.im;
  };
  if (part(k) == 0) return Rational(0);
  // The plain machine's roots cancel only where they are of one number.
  if (model_ == Model::plain && multinomials_[face / 2] != multinomials_[k / 2])
    return std::nullopt;
  // xₖ = (cₖ/|c_face|)·√(m_face·mₖ)/mₖ, for the coefficients c and their multinomials m.
  const Integer square = multinomials_[face / 2] * multinomials_[k / 2];
  if (mpz_perfect_square_p(square.backend().data()) == 0) return std::nullopt;
  const Integer top = Q_ * sqrt(square) * numerator(part(k)) * denominator(part(face));
  const Integer bottom = multinomials_[k / 2] * denominator(part(k)) * abs(numerator(part(face)));
  if (mpz_divisible_p(top.backend().data(), bottom.backend().data()) == 0) return std::nullopt;
  return Rational(Integer(top / bottom));
}

}  // namespace smale17::detail
