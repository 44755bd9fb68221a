// Arb's QR iteration gives estimates, and their residual gives the radii.
#include "bss/arithmetic/spectrum.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

#include "bss/arithmetic/balls.hpp"

namespace bss::balls {
namespace {

/// A rounded answer is first enclosed to twice its bits and so many more.
constexpr long kSpareBits = 80;
constexpr long kMostSpectralBits = 1L << 16;
/// The order of complex eigenvalues weighs the imaginary part with 2 to this power.
constexpr long kWeightOfImaginary = -32;

template <class Visit>
void each_entry(Balls& a, Visit visit) {
  for (std::size_t i = 0; i < a.rows(); ++i) {
    for (std::size_t k = 0; k < a.columns(); ++k) visit(a(i, k));
  }
}

void copy_column(Balls& to, std::size_t k, const Balls& from, std::size_t j) {
  for (std::size_t i = 0; i < to.rows(); ++i) acb_set(to(i, k), from(i, j));
}

Balls columns_of(const Balls& a, std::size_t first, std::size_t count = 1) {
  Balls part(a.rows(), count);
  for (std::size_t k = 0; k < count; ++k) copy_column(part, k, a, first + k);
  return part;
}

/// Re z + τ|Im z| − τ² Im z. Unlike the real parts, these differ within a conjugate pair.
RealBall sort_key(acb_srcptr z, long bits) {
  RealBall key, size;
  arb_abs(size, acb_imagref(z));
  arb_mul_2exp_si(key, acb_imagref(z), kWeightOfImaginary);
  arb_sub(key, size, key, bits);
  arb_mul_2exp_si(key, key, kWeightOfImaginary);
  arb_add(key, key, acb_realref(z), bits);
  return key;
}

/// Estimates of the eigenvalues in their order, and of their vectors.
std::pair<Balls, Balls> estimated(const Balls& a, long bits) {
  const std::size_t n = a.rows();
  Balls values(n), vectors(n, n);
  const long most_steps = 30 * static_cast<long>(n) + 4 * bits;  // A Jordan block takes many.
  if (acb_mat_is_finite(a) != 0) {
    acb_mat_approx_eig_qr(values(0), nullptr, vectors, midpoint(a), nullptr, most_steps, bits);
  }
  std::vector<std::size_t> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t i, std::size_t k) {
    const RealBall x = sort_key(values(i), bits), y = sort_key(values(k), bits);
    return arf_cmp(arb_midref(x), arb_midref(y)) < 0;
  });
  std::pair sorted(values, vectors);
  for (std::size_t k = 0; k < n; ++k) {
    acb_set(sorted.first(k), values(order[k]));
    copy_column(sorted.second, k, vectors, order[k]);
  }
  return {midpoint(sorted.first), midpoint(sorted.second)};
}

/// The multiplicity of the eigenvalue zero, which is the nullity of a high power. It is 0 unless
/// the entries are points with so many bits.
std::size_t multiplicity_of_zero(const Balls& a, long bits) {
  const auto n = static_cast<slong>(a.rows());
  Balls scaled(a.rows(), a.rows());
  acb_mat_scalar_mul_2exp_si(scaled, a, bits - fmpz_get_si(MAG_EXPREF(norm_above(a))));
  bool is_whole = true;
  fmpz_mat_t real, power;  // x + iy stands as the block [x −y; y x].
  fmpz_mat_init(real, 2 * n, 2 * n);
  for (slong i = 0; i < 2 * n; ++i) {
    for (slong k = 0; k < 2 * n && is_whole; ++k) {
      arb_srcptr x =
          (i + k) % 2 == 0 ? acb_realref(scaled(i / 2, k / 2)) : acb_imagref(scaled(i / 2, k / 2));
      fmpz* entry = fmpz_mat_entry(real, i, k);
      is_whole = arb_is_int(x) != 0 && arb_get_unique_fmpz(entry, x) != 0;
      if (i % 2 < k % 2) fmpz_neg(entry, entry);
    }
  }
  fmpz_mat_init_set(power, real);
  slong rank = 2 * n;
  for (slong before = rank + 1; is_whole && rank < before; fmpz_mat_mul(power, power, real)) {
    before = std::exchange(rank, fmpz_mat_rank(power));
  }
  fmpz_mat_clear(real);
  fmpz_mat_clear(power);
  return static_cast<std::size_t>(n - rank / 2);
}

class Spectrum {
 public:
  /// With a `target`, values that agree on so many bits may be taken as equal, which proves
  /// nothing.
  Spectrum(const SpectralProblem& problem, const std::vector<Enclosure>& parts, long bits,
           long target)
      : n_(problem.columns), bits_(bits), target_(target), values_(n_) {
    Balls a(problem.rows, n_);
    auto part = parts.begin();
    each_entry(a, [&](acb_ptr z) { acb_set_arb_arb(z, part[0].get(), part[1].get()), part += 2; });
    if (problem.oracle == Instruction::eigh) mirror(a);
    is_real_ = acb_mat_is_real(a) != 0;
    if (problem.vectors > 0) right_ = Balls(n_, n_);
    if (problem.oracle == Instruction::eig) of_general(a);
    if (problem.oracle == Instruction::eigh) of_hermitian(a);
    if (problem.oracle == Instruction::svd) of_singular(a, problem.vectors);
  }

  /// Whether each value has the target's bits, and each entry of a vector so many after the point.
  bool reaches_target() {
    bool reaches = true;
    each_entry(values_, [&](acb_ptr z) { reaches &= acb_rel_accuracy_bits(z) >= target_; });
    for (Balls* vectors : {&right_, &left_}) {
      each_entry(*vectors, [&](acb_ptr z) { reaches &= acb_rel_one_accuracy_bits(z) >= target_; });
    }
    return reaches;
  }

  std::vector<Enclosure> parts() {
    std::vector<Enclosure> all;
    for (Balls* matrix : {&values_, &right_, &left_}) {
      each_entry(*matrix, [&](acb_ptr z) {
        arb_set(all.emplace_back().get(), acb_realref(z));
        arb_set(all.emplace_back().get(), acb_imagref(z));
      });
    }
    return all;
  }

 private:
  void mirror(Balls& a) const {
    for (std::size_t i = 0; i < n_; ++i) {
      arb_zero(acb_imagref(a(i, i)));
      for (std::size_t k = 0; k < i; ++k) acb_conj(a(k, i), a(i, k));
    }
  }

  /// The part of x that is orthogonal to the columns of `basis`, which are orthonormal or zero.
  Balls remainder(const Balls& x, const Balls& basis) const {
    const Balls shares = adjoint(product(adjoint(x), basis, bits_));
    return difference(x, product(basis, shares, bits_), bits_);
  }

  Balls unit(Balls x) const {
    RealBall length;
    acb_mat_frobenius_norm(length, x, bits_);
    detail::divide(x, x, length, bits_);
    return x;
  }

  /// Fills the columns of `basis` from `filled` on, by Gram and Schmidt's method on the projections
  /// of the axes. It takes an axis only if that keeps 0.99 of an even share, so the basis depends
  /// on the space alone, and a tie is rare.
  void complete(Balls& basis, std::size_t filled, bool is_real,
                const std::function<Balls(const Balls& axis)>& projection) const {
    std::vector<std::size_t> taken;
    for (std::size_t j = 0; j < basis.rows() && filled < basis.columns(); ++j) {
      Balls x(basis.rows());
      acb_one(x(j));
      x = remainder(projection(x), basis);
      for (const std::size_t i : taken) acb_zero(x(i));
      arb_zero(acb_imagref(x(j)));
      if (is_real) each_entry(x, [](acb_ptr z) { arb_zero(acb_imagref(z)); });
      RealBall excess;
      arb_mul_ui(excess, acb_realref(x(j)), 100 * basis.rows(), bits_);
      arb_sub_ui(excess, excess, 99, bits_);
      if (arb_is_positive(excess) != 0) {
        copy_column(basis, filled++, unit(x), 0);
        taken.push_back(j);
      } else if (arb_is_nonpositive(excess) == 0 && target_ == 0) {
        break;
      }
    }
    if (filled < basis.columns()) each_entry(basis, acb_indeterminate);
  }

  /// Sets the right vectors from `first` on. The projection onto their space is within `error` of
  /// that onto the orthonormal columns of `span`.
  void set_vectors(std::size_t first, const Balls& span, const Mag& error, bool is_real) {
    Balls basis(n_, span.columns());
    const Balls coordinates = adjoint(span);
    complete(basis, 0, is_real, [&](const Balls& axis) {
      Balls x = product(span, product(coordinates, axis, bits_), bits_);
      acb_mat_add_error_mag(x, error);
      return x;
    });
    for (std::size_t k = 0; k < span.columns(); ++k) copy_column(right_, first + k, basis, k);
  }

  /// No ball can show that its number is zero, but a rank can.
  void settle_zeros(const Balls& a) {
    std::vector<acb_ptr> small;
    each_entry(values_, [&](acb_ptr z) {
      if (acb_contains_zero(z) != 0) small.push_back(z);
    });
    if (small.empty() || multiplicity_of_zero(a, bits_) != small.size()) return;
    for (acb_ptr z : small) acb_zero(z);
  }

  /// For a unitary Q and a real diagonal D, let ε bound HQ − QD. The eigenvalues are then within ε
  /// of D's (Weyl), and the space of a cluster turns by at most ε over its gap (Davis and Kahan).
  void of_hermitian(const Balls& h) {
    // With a shift, a multiple zero gets estimates of vectors that are far from dependent.
    ComplexBall shift;
    acb_one(shift);
    acb_mul_2exp_si(shift, shift, 1 + fmpz_get_si(MAG_EXPREF(norm_above(h))));
    Balls shifted = h, q(n_, n_), d(n_, n_);
    for (std::size_t k = 0; k < n_; ++k) acb_add(shifted(k, k), h(k, k), shift, bits_);
    const auto [values, vectors] = estimated(shifted, bits_);
    for (std::size_t k = 0; k < n_; ++k) {
      copy_column(q, k, unit(remainder(columns_of(vectors, k), q)), 0);
      arb_sub(acb_realref(d(k, k)), acb_realref(values(k)), acb_realref(shift), bits_);
      // The imaginary parts of the estimates may have put two in the wrong order.
      arf_ptr value = arb_midref(acb_realref(d(k, k)));
      if (k > 0) arf_max(value, value, arb_midref(acb_realref(d(k - 1, k - 1))));
    }
    d = midpoint(d);
    const Mag error = norm_above(difference(product(h, q, bits_), product(q, d, bits_), bits_));
    for (std::size_t k = 0; k < n_; ++k) {
      acb_set(values_(k), d(k, k));
      arb_add_error_mag(acb_realref(values_(k)), error);
    }
    const Balls around = values_;
    settle_zeros(h);
    for (std::size_t first = 0, end = 1; first < right_.rows(); first = end++) {
      while (end < n_ && acb_overlaps(around(end - 1), around(end)) != 0) ++end;
      Mag turn;
      for (const std::size_t edge : {first, end}) {
        if (edge == 0 || edge == n_) continue;
        ComplexBall gap;
        Mag size;
        acb_sub(gap, around(edge), around(edge - 1), bits_);
        acb_get_mag_lower(size, gap);
        mag_div(size, error, size);
        mag_max(turn, turn, size);
      }
      const bool is_one_value = end == first + 1 || acb_eq(values_(first), values_(end - 1)) != 0;
      if (!is_one_value && target_ == 0) mag_inf(turn);
      set_vectors(first, columns_of(q, first, end - first), turn, is_real_);
    }
  }

  /// The eigenvalues of −A*A come in the order that the singular values need.
  void of_singular(const Balls& a, std::size_t left_vectors) {
    Balls h = product(adjoint(a), a, bits_);
    acb_mat_neg(h, h);
    of_hermitian(h);
    each_entry(values_, [&](acb_ptr z) {
      acb_neg(z, z);
      if (acb_is_finite(z) != 0) arb_sqrtpos(acb_realref(z), acb_realref(z), bits_);
    });
    if (left_vectors == 0) return;
    left_ = Balls(a.rows(), left_vectors);
    std::size_t rank = 0;
    for (; rank < n_ && acb_is_zero(values_(rank)) == 0; ++rank) {
      Balls image = product(a, columns_of(right_, rank), bits_);
      detail::divide(image, image, acb_realref(values_(rank)), bits_);
      copy_column(left_, rank, image, 0);
    }
    const Balls images = left_;
    complete(left_, rank, is_real_, [](const Balls& axis) { return axis; });
    for (std::size_t k = 0; k < rank; ++k) copy_column(left_, k, images, k);
  }

  void of_general(const Balls& a) {
    const auto [values, estimates] = estimated(a, bits_);
    Balls vectors(n_, n_);
    bool is_proved =
        acb_mat_eig_simple(values_(0), nullptr, vectors, a, values(0), estimates, bits_) != 0;
    for (std::size_t k = 1; k < n_ && is_proved; ++k) {
      is_proved = arb_lt(sort_key(values_(k - 1), bits_), sort_key(values_(k), bits_)) != 0;
    }
    Mag error;
    if (!is_proved && target_ == 0) {
      each_entry(values_, acb_indeterminate);
      mag_inf(error);
    } else if (!is_proved) {
      guess_from(values, estimated(a, bits_ / 2).first);
      vectors = estimates;
      mag_set_ui_2exp_si(error, 1, -target_ - kSpareBits / 2);
    }
    settle_zeros(a);
    for (std::size_t k = 0; k < n_; ++k) {
      // The conjugate of a real matrix's eigenvalue is one too, so it may be the value itself.
      ComplexBall conjugate;
      acb_conj(conjugate, values_(k));
      std::size_t partners = 0;
      each_entry(values_, [&](acb_ptr z) { partners += acb_overlaps(z, conjugate) != 0 ? 1 : 0; });
      const bool is_real = is_real_ && arb_contains_zero(acb_imagref(conjugate)) != 0 &&
                           (is_proved ? partners == 1 : target_ > 0);
      if (is_real) arb_zero(acb_imagref(values_(k)));
      if (right_.rows() > 0) set_vectors(k, unit(columns_of(vectors, k)), error, is_real);
    }
  }

  /// Nothing encloses a multiple eigenvalue. Its error is taken to be that of a coarser estimate.
  void guess_from(const Balls& values, const Balls& coarser) {
    values_ = values;
    each_entry(values_, [&](acb_ptr z) {
      Mag error, distance;
      mag_inf(error);
      for (std::size_t j = 0; j < n_; ++j) {
        ComplexBall gap;
        acb_sub(gap, z, coarser(j), bits_);
        acb_get_mag(distance, gap);
        mag_min(error, error, distance);
      }
      mag_mul_2exp_si(error, error, 2);
      acb_add_error_mag(z, error);
    });
  }

  std::size_t n_;
  long bits_, target_;
  bool is_real_ = false;
  Balls values_, right_, left_;
};

/// Gram and Schmidt's method loses a few bits of its balls with each vector.
long margin_for(const SpectralProblem& problem) {
  return kSpareBits + 2 * static_cast<long>(std::max(problem.columns, problem.vectors));
}

}  // namespace
}  // namespace bss::balls

namespace bss::detail {

std::vector<Enclosure> enclosed_spectrum(const SpectralProblem& problem,
                                         const std::vector<Enclosure>& parts, long bits) {
  return balls::Spectrum(problem, parts, bits + balls::margin_for(problem), 0).parts();
}

std::vector<Float> rounded_spectrum(const SpectralProblem& problem,
                                    const std::vector<Enclosure>& parts) {
  const long target = 2 * Mpfr::bits() + balls::kSpareBits;
  const long first = target + balls::margin_for(problem);
  for (long bits = first; bits <= balls::kMostSpectralBits + 16 * first; bits *= 2) {
    balls::Spectrum spectrum(problem, parts, bits, target);
    if (!spectrum.reaches_target()) continue;
    std::vector<Float> rounded;
    // Only a ball's own bits are kept, so that a short number comes out in every rounding.
    for (Enclosure& x : spectrum.parts()) {
      const long known = std::clamp<long>(arb_rel_accuracy_bits(x.get()) - 4, 2, bits);
      arf_set_round(arb_midref(x.get()), arb_midref(x.get()), known, ARF_RND_NEAR);
      if (arb_contains_zero(x.get()) != 0) arb_zero(x.get());
      rounded.push_back(Mpfr::round(Ball::midpoint(x)));
    }
    return rounded;
  }
  throw Overflow("overflow: the oracle would need too many bits");
}

}  // namespace bss::detail
