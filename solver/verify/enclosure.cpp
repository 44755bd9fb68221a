// For x and ζ in the domain, f(ζ) − f(x) = J (ζ − x) with J a mean of Jacobians there. So the map
// ζ ↦ ζ − Y f(ζ) sends a box X of the domain into K(X) = x − Y f(x) + E (X − x). Since ‖E‖ < 1, its
// fixed points are regular roots and there is at most one. There is one if K(X) ⊂ X, by Brouwer.
#include "solver/verify/enclosure.hpp"

#include <fmt/format.h>

#include "solver/verify/caps.hpp"
#include "solver/verify/newton.hpp"

namespace smale17::detail::verify {
namespace {

/// The radius of a domain and ‖E‖ stay below 2^−kMargin, which keeps the bound on μ tight.
constexpr long kMargin = 32;

/// The box of the chart that reaches `reach` past x in each part of each coordinate.
Balls widened(Balls x, std::size_t chart, const Mag& reach) {
  acb_mat_add_error_mag(x, reach);
  acb_one(x(chart));
  return x;
}

/// A point of the box. Parts that may vanish are set to zero, which makes products cheap and finds
/// exact roots.
Balls centre(Balls box) {
  for (std::size_t k = 0; k < box.rows(); ++k) {
    for (arb_ptr part : {acb_realref(box(k)), acb_imagref(box(k))}) {
      if (arb_contains_zero(part) != 0) arb_zero(part);
    }
  }
  return midpoint(std::move(box));
}

std::optional<Balls> chart_inverse(const BallSystem& f, const Balls& x, std::size_t chart) {
  Balls axis(x.rows());
  acb_one(axis(chart));
  auto Y = right_inverse(f.jacobian(x), axis, f);
  for (std::size_t i = 0; Y && i < Y->columns(); ++i) acb_zero((*Y)(chart, i));
  return Y;
}

/// Y·J, with no work for the zeros of J.
Balls product_with_sparse(const Balls& Y, const Balls& J, const BallSystem& f) {
  if (!is_large_and_sparse(J)) return product(Y, J, f.bits());
  Balls result(Y.rows(), J.columns());
  for (std::size_t k = 0; k < J.columns(); ++k) {
    f.poll();
    std::vector<std::size_t> rows;
    Gathered column;
    for (std::size_t j = 0; j < J.rows(); ++j) {
      if (acb_is_zero(J(j, k)) != 0) continue;
      rows.push_back(j);
      column.push_back(*J(j, k));
    }
    Gathered row(rows.size());
    for (std::size_t i = 0; i < Y.rows(); ++i) {
      for (std::size_t j = 0; j < rows.size(); ++j) row[j] = *Y(i, rows[j]);
      acb_dot(result(i, k), nullptr, 0, row.data(), 1, column.data(), 1,
              static_cast<slong>(rows.size()), f.bits());
    }
  }
  return result;
}

std::optional<Linearisation> linearise(const BallSystem& f, Balls Y, Balls domain,
                                       std::size_t chart) {
  if (!at_most(radius(domain), power_of_two(-kMargin))) return std::nullopt;
  Balls E(domain.rows(), domain.rows());
  acb_mat_one(E);
  acb_mat_sub(E, E, product_with_sparse(Y, f.jacobian(domain), f), f.bits());
  for (std::size_t k = 0; k < E.rows(); ++k) acb_zero(E(k, chart));
  Mag contraction = norm_above(E);
  if (!at_most(contraction, power_of_two(-kMargin))) return std::nullopt;
  return Linearisation{std::move(domain), std::move(Y), std::move(E), std::move(contraction)};
}

/// K(X), given x and its image x − Y f(x).
Balls krawczyk(const Linearisation& linear, const Balls& X, const Balls& x, Balls image,
               long bits) {
  acb_mat_add(image, image, product(linear.E, difference(X, x, bits), kFirstBits), bits);
  return image;
}

void check_point(const Shape& shape, const ExactPoint& z) {
  if (z.size() != shape.n() + 1) {
    throw InputError(fmt::format("the point has {} projective coordinates, and the system needs {}",
                                 z.size(), shape.n() + 1));
  }
  if (std::all_of(z.begin(), z.end(), [](const auto& c) { return c.re == 0 && c.im == 0; })) {
    throw InputError("every projective coordinate of the point is zero");
  }
}

}  // namespace

bool RootEnclosure::isolate(const Balls& x) {
  auto Y = chart_inverse(system_, x, chart_);
  if (!Y) return false;
  const Balls w = product(*Y, system_.values(x), bits());
  Mag reach;
  mag_add(reach, norm_above(w), power_of_two(-bits()));
  auto linear = linearise(system_, std::move(*Y), widened(x, chart_, shifted(reach, 3)), chart_);
  if (!linear) return false;
  linear_ = std::move(*linear);
  box_ = krawczyk(linear_, linear_.domain, x, difference(x, w, bits()), bits());
  if (acb_mat_contains(linear_.domain, box_) == 0) return false;
  prove_zeros();
  return true;
}

RootEnclosure::Search RootEnclosure::find(const Equations& f, const ExactPoint& z,
                                          const Stop& stop) {
  check_point(f.shape(), z);
  const long cap = isolation_bits(f, z);
  for (long bits = kFirstBits;; bits = std::min(2 * bits, cap)) {
    // Each precision starts from z again: a coarse copy of z may lie nearer to another root.
    BallSystem system(f, bits, stop);
    Balls x = normalised(to_balls(z, bits), bits);
    const Iteration iteration = iterate_newton(system, x);
    if (iteration == Iteration::slow) {
      return {std::nullopt, bits,
              "Newton's iteration does not converge quadratically from the point: it is near a "
              "singular root, or far from every root"};
    }
    RootEnclosure root(std::move(system), largest_coordinate(x));
    if (iteration == Iteration::settled && root.isolate(normalised(x, bits))) {
      return {std::move(root), bits, ""};
    }
    if (bits == cap) {
      return {std::nullopt, bits,
              fmt::format("the Jacobian near the point is singular as far as {} bits tell", bits)};
    }
  }
}

bool RootEnclosure::refine(long bits) {
  bits = std::min(bits, most_bits(equations()));
  if (bits <= this->bits()) return false;
  if (bits > 2 * this->bits()) refine(bits / 2 + kMargin);
  // A step gains −log₂‖E‖ bits. A new Y and E cost about 1 + n³/N steps, so may not be worth it.
  const std::size_t n = shape().n();
  const long steps = (bits - this->bits()) / -exponent_above(linear_.contraction);
  if (steps > static_cast<long>(1 + n * n * n / equations().size())) relinearise();
  system_.set_bits(bits);
  contract();
  trim();
  prove_zeros();
  return true;
}

bool RootEnclosure::prove_real() {
  // The conjugate of ζ is a root too, and the domain holds only one.
  Balls mirrored(box_.rows());
  acb_mat_conjugate(mirrored, box_);
  real_ = real_ || acb_mat_contains(linear_.domain, mirrored) != 0;
  trim();
  return real_;
}

// Let S be the coordinates that may vanish, and ζ′ be ζ with those set to zero. Suppose that |S|
// equations vanish wherever these coordinates do. For them 0 = f(ζ) − f(ζ′) = M ζ_S, with M a mean
// of their partials in S. Their other partials are zero at ζ′. So [M 0] are rows of a matrix within
// the balls of df(domain). All those are invertible, hence M is, and ζ_S = 0.
void RootEnclosure::prove_zeros() {
  if (equations().sparse == nullptr) return;
  std::vector<std::size_t> S;
  for (std::size_t k = 0; k < box_.rows(); ++k) {
    if (acb_contains_zero(box_(k)) != 0 && acb_contains_zero(linear_.domain(k)) != 0) {
      S.push_back(k);
    }
  }
  if (S.empty()) return;
  const auto in_S = [&](Factor x) { return std::binary_search(S.begin(), S.end(), x.variable); };
  std::size_t vanishing = 0;
  for (const Form& form : equations().sparse->equations) {
    const bool vanishes = std::all_of(form.begin(), form.end(), [&](const Term& term) {
      return std::any_of(term.factors.begin(), term.factors.end(), in_S);
    });
    vanishing += vanishes ? 1 : 0;
  }
  if (vanishing < S.size()) return;
  zeros_ = std::move(S);
  trim();
}

void RootEnclosure::trim() {
  for (const std::size_t k : zeros_) acb_zero(box_(k));
  for (std::size_t k = 0; real_ && k < box_.rows(); ++k) arb_zero(acb_imagref(box_(k)));
}

void RootEnclosure::relinearise() {
  auto Y = chart_inverse(system_, centre(box_), chart_);
  if (!Y) return;
  Mag reach;
  mag_add(reach, radius(box_), power_of_two(-bits()));
  auto linear = linearise(system_, std::move(*Y), widened(box_, chart_, shifted(reach, 2)), chart_);
  if (linear) linear_ = std::move(*linear);
}

void RootEnclosure::contract() {
  // ζ is a fixed point, so it lies in K(box) whenever x lies in the domain.
  for (Balls x = centre(box_); acb_mat_contains(linear_.domain, x) != 0; x = centre(box_)) {
    const Balls residual = system_.values(x);
    if (acb_mat_is_zero(residual) != 0) {  // The domain holds no other root.
      box_ = std::move(x);
      return;
    }
    const Balls image = difference(x, product(linear_.Y, residual, bits()), bits());
    Balls box = krawczyk(linear_, box_, x, image, bits());
    if (!at_most(radius(box), shifted(radius(box_), -1))) return;
    box_ = std::move(box);
    Mag rounding;
    mag_add(rounding, radius(image), power_of_two(-bits()));
    if (at_most(radius(box_), shifted(rounding, 8))) return;
  }
}

}  // namespace smale17::detail::verify
