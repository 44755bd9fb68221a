// Section 1.3: the Beltrán–Pardo start pair, in O(N²) operations.
#pragma once

#include "solver/algorithm/machine.hpp"

namespace smale17 {

namespace detail {

/// Substitutes linear forms L₀…Lₙ for the variables, by Horner's rule in one variable after
/// another. The last variable's powers are kept from term to term, or n = 1 would cost O(d³).
template <bss::Scalar A>
class Substitution {
 public:
  Substitution(const Machine<A>& machine, Matrix<A> forms)
      : machine_(machine), shape_(machine.shape), forms_(std::move(forms)) {}

  /// f(L₀,…,Lₙ), except that f's terms of grade 0 and 1 give way to L₀^(d−1)·`linear`.
  Vector<A> operator()(const Vector<A>& f, int d, const Vector<A>& linear) const {
    return expand(f, 0, 0, d, linear);
  }

 private:
  /// The sum of f's terms m·(a monomial of degree r in xₖ…xₙ), with m left out.
  Vector<A> expand(const Vector<A>& f, std::size_t k, std::size_t m, int r,
                   const Vector<A>& linear) const {
    std::vector<std::size_t> prefixes{m};  // m·xₖ^p
    for (int p = 0; p < r; ++p) prefixes.push_back(shape_.times(prefixes.back(), k));
    const bool last = k + 1 == shape_.n();
    Vector<A> sum{f[prefixes.back()]};
    Vector<A> power;  // Lₙ^j
    for (int j = 1; j <= r; ++j) {
      if (machine_.poll) machine_.poll();
      const std::size_t prefix = prefixes[static_cast<std::size_t>(r - j)];
      if (last) {
        power = j == 1 ? Vector<A>(forms_[k + 1].begin(), forms_[k + 1].end())
                       : times_form(power, j, k + 1);
      }
      if (k == 0 && j == 1) {
        sum = linear;
        continue;
      }
      sum = times_form(sum, j, k);
      if (last) {
        std::size_t term = prefix;
        for (int p = 0; p < j; ++p) term = shape_.times(term, k + 1);
        for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += f[term] * power[i];
      } else {
        const Vector<A> rest = expand(f, k + 1, prefix, j, linear);
        for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += rest[i];
      }
    }
    return sum;
  }

  /// p·Lₖ, of degree j.
  Vector<A> times_form(const Vector<A>& p, int j, std::size_t k) const {
    Vector<A> product(shape_.count(j));
    for (std::size_t m = 0; m < p.size(); ++m) {
      for (std::size_t v = 0; v <= shape_.n(); ++v) {
        product[shape_.times(m, v)] += p[m] * forms_[k][v];
      }
    }
    return product;
  }

  const Machine<A>& machine_;
  const Shape& shape_;
  Matrix<A> forms_;
};

/// The unit vector (c, v) of ker M with c > 0. It is the projection of e₀ on ker M, normalised.
template <bss::Scalar A>
std::optional<Vector<A>> unit_kernel_vector(const Matrix<A>& M) {
  Lq<A> lq(M.rows());
  lq.matrix() = M;
  if (!lq.factor()) return std::nullopt;
  Vector<A> first_column;
  for (std::size_t i = 0; i < M.rows(); ++i) first_column.push_back(M[i][0]);
  Vector<A> zeta(M.columns());
  zeta[0].re = 1;
  lq.subtract_solution(first_column, zeta);
  zeta[0].im = 0;
  if (zeta[0].re <= 0) return std::nullopt;
  normalise(zeta);
  return zeta;
}

/// u⁻¹ = [[c, vᴴ], [−v, I − vvᴴ/(1+c)]], where u is the rotation that takes e₀ to ζ = (c, v).
template <bss::Scalar A>
Matrix<A> inverse_rotation(const Vector<A>& zeta) {
  Matrix<A> inverse(zeta.size(), zeta.size());
  const Real<A> scale = -1 / (1 + zeta[0].re);
  inverse[0][0] = zeta[0];
  for (std::size_t i = 1; i < zeta.size(); ++i) {
    inverse[0][i] = conj(zeta[i]);
    inverse[i][0] = -zeta[i];
    const Complex<A> scaled = scale * zeta[i];
    for (std::size_t j = 1; j < zeta.size(); ++j) inverse[i][j] = times_conj(scaled, zeta[j]);
    inverse[i][i].re += 1;
  }
  return inverse;
}

}  // namespace detail

/// BP(u) = (u′∘u⁻¹ + Ψ, ζ). Nothing in the null set where M has no full rank or ζ₀ = 0.
template <bss::Scalar A>
std::optional<StartPair<A>> start_pair(const Machine<A>& machine, const Vector<A>& u) {
  const bss::ScopeOf<A> scope(phase::start_pair);
  const bss::IgnoreRange ieee;
  const Shape& shape = machine.shape;
  const std::size_t n = shape.n();
  Matrix<A> M(n, n + 1);  // [a | c]
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j <= n; ++j) M[i][j] = u[shape.offset(i) + (j + 1) % (n + 1)];
  }
  auto zeta = detail::unit_kernel_vector(M);
  if (!zeta) return std::nullopt;

  const detail::Substitution<A> substitute(machine, detail::inverse_rotation(*zeta));
  StartPair<A> pair{{}, std::move(*zeta)};
  pair.g.reserve(shape.N());
  for (std::size_t i = 0; i < n; ++i) {
    const Real<A>* weights = &machine.weights[shape.offset(i)];
    Vector<A> f(shape.size(i));
    for (std::size_t m = n + 1; m < f.size(); ++m) f[m] = weights[m] * u[shape.offset(i) + m];
    Vector<A> linear;  // Ψᵢ = ⟨x,ζ⟩^(dᵢ−1)·linear, and ⟨x,ζ⟩ is the first form of u⁻¹
    for (const Complex<A>& entry : M[i]) linear.push_back(machine.root_degrees[i] * entry);
    const Vector<A> g = substitute(f, shape.degree(i), linear);
    for (std::size_t m = 0; m < g.size(); ++m) pair.g.push_back(g[m] / weights[m]);
  }
  return pair;
}

}  // namespace smale17
