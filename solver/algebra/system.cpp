#include "solver/algebra/system.hpp"

#include <fmt/format.h>

namespace smale17 {

std::vector<Integer> multinomials(const Shape& shape) {
  std::vector<Integer> result(shape.N(), 1);
  for (std::size_t i = 0; i < shape.n(); ++i) {
    Integer* row = &result[shape.offset(i)];
    for (std::size_t m = 1; m < shape.size(i); ++m) {
      const auto& node = shape.monomials()[m];
      row[m] = row[node.parent] * (shape.degree(i) - node.grade + 1) / node.exponent;
    }
  }
  return result;
}

std::vector<Rational> squared_weyl_coordinates(const System& system) {
  const auto weights = multinomials(system.shape);
  std::vector<Rational> squares;
  for (std::size_t k = 0; k < weights.size(); ++k) {
    const auto& c = system.coefficients[k];
    squares.emplace_back(c.re * c.re / weights[k]);
    squares.emplace_back(c.im * c.im / weights[k]);
  }
  return squares;
}

std::optional<std::string> lack_of_noise(const System& system) {
  auto squares = squared_weyl_coordinates(system);
  if (const auto zeros = std::count(squares.begin(), squares.end(), 0); zeros > 0) {
    return fmt::format("{} of its {} real Weyl coordinates {} zero", zeros, squares.size(),
                       zeros == 1 ? "is" : "are");
  }
  std::sort(squares.begin(), squares.end());
  if (std::adjacent_find(squares.begin(), squares.end()) != squares.end()) {
    return "two of its real Weyl coordinates have the same absolute value";
  }
  return std::nullopt;
}

std::size_t height(const ExactComplex& c) {
  std::size_t bits = 1;
  for (const mpq_srcptr q : {c.re.backend().data(), c.im.backend().data()}) {
    bits = std::max({bits, mpz_sizeinbase(mpq_numref(q), 2), mpz_sizeinbase(mpq_denref(q), 2)});
  }
  return bits;
}

std::size_t height(const Equations& f) {
  std::size_t bits = 1;
  const auto include = [&](const ExactComplex& c) { bits = std::max(bits, height(c)); };
  if (f.dense != nullptr) std::ranges::for_each(f.dense->coefficients, include);
  for (std::size_t i = 0; f.sparse != nullptr && i < f.shape().n(); ++i) {
    std::ranges::for_each(f.sparse->equations[i], include, &Term::coefficient);
  }
  return bits;
}

std::size_t SparseSystem::terms() const {
  std::size_t count = 0;
  for (const Form& form : equations) count += form.size();
  return count;
}

SparseSystem to_sparse(const System& system) {
  const Shape& shape = system.shape;
  SparseSystem sparse{shape, std::vector<Form>(shape.n()), system.variables};
  for (std::size_t i = 0; i < shape.n(); ++i) {
    for (std::size_t m = 0; m < shape.size(i); ++m) {
      const ExactComplex& c = system.coefficients[shape.offset(i) + m];
      if (c.re.is_zero() && c.im.is_zero()) continue;
      const std::vector<int> a = shape.exponents(m, shape.degree(i));
      Factors factors;
      for (std::size_t k = 0; k < a.size(); ++k) {
        if (a[k] == 0) continue;
        factors.push_back({static_cast<std::uint16_t>(k), static_cast<std::uint16_t>(a[k])});
      }
      sparse.equations[i].push_back({std::move(factors), c});
    }
  }
  return sparse;
}

System to_dense(const SparseSystem& system, const std::string& user) {
  const Shape& shape = system.shape;
  if (!has_dense_form(system)) {
    throw InputError(fmt::format(
        "{}. Run solve with --algorithm auto, total or newton and their own tracker, which take "
        "the system as it is",
        shape.fits_dense()
            ? fmt::format("division by a variable, here by {}, is not possible for {}",
                          system.denominators[0].text, user)
            : fmt::format("the system is too large for {}: its number of dense coefficients, {}, "
                          "is past the limit {}",
                          user, size_in_words(shape), kMaxSize)));
  }
  System dense{shape, std::vector<ExactComplex>(shape.N()), system.variables};
  for (std::size_t i = 0; i < shape.n(); ++i) {
    for (const Term& term : system.equations[i]) {
      std::size_t m = 0;
      for (const Factor x : term.factors) {
        for (int a = 0; x.variable > 0 && a < x.exponent; ++a) m = shape.times(m, x.variable);
      }
      dense.coefficients[shape.offset(i) + m] = term.coefficient;
    }
  }
  return dense;
}

bool is_real(const SparseSystem& system) {
  return std::all_of(system.equations.begin(), system.equations.end(), [](const Form& form) {
    return std::all_of(form.begin(), form.end(), [&](const Term& term) {
      const ExactComplex& first = form[0].coefficient;
      return term.coefficient.re * first.im == term.coefficient.im * first.re;
    });
  });
}

}  // namespace smale17
