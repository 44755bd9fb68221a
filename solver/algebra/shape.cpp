#include "solver/algebra/shape.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <numeric>
#include <sstream>

namespace smale17 {
namespace {

/// C(n+d, n), or SIZE_MAX if that is less.
std::size_t capped_count(std::size_t n, int d) {
  std::size_t count = 1;
  for (std::size_t k = 1; k <= static_cast<std::size_t>(d); ++k) {
    const std::size_t common = std::gcd(count, k);  // what is left of k divides n + k
    if (__builtin_mul_overflow(count / common, (n + k) / (k / common), &count)) return SIZE_MAX;
  }
  return count;
}

}  // namespace

Shape::Shape(std::vector<int> degrees) : Shape(of_any_size(std::move(degrees))) {
  if (fits_dense()) return;
  throw InputError(fmt::format(
      "the system is too large: its number of dense coefficients, {}, is past the limit {}",
      size_in_words(*this), kMaxSize));
}

Shape Shape::of_any_size(std::vector<int> degrees) {
  const std::size_t n = degrees.size();
  if (n == 0) throw InputError("a system needs at least one equation");
  auto tables = std::make_shared<Tables>();
  for (std::size_t i = 0; i < n; ++i) {
    if (degrees[i] < 1 || degrees[i] > kMaxDegree) {
      throw InputError(fmt::format("equation {} has degree {}; degrees run from 1 to the limit {}",
                                   i + 1, degrees[i], kMaxDegree));
    }
    tables->N += std::min(capped_count(n, degrees[i]), SIZE_MAX - tables->N);
  }
  tables->D = *std::max_element(degrees.begin(), degrees.end());
  tables->degrees = std::move(degrees);
  if (tables->N <= kMaxSize) list_monomials(*tables);
  Shape shape;
  shape.tables_ = std::move(tables);
  return shape;
}

void Shape::list_monomials(Tables& tables) {
  const std::size_t n = tables.degrees.size();
  for (int d = 0; d <= tables.D; ++d) tables.counts.push_back(capped_count(n, d));
  tables.offsets = {0};
  for (const int d : tables.degrees) {
    tables.offsets.push_back(tables.offsets.back() + capped_count(n, d));
  }

  // Listing each node's children xₖ·m, k from m's last variable on, yields the monomial order.
  auto& monomials = tables.monomials;
  auto& products = tables.products;
  monomials = {{0, 1, 0, 0}};
  for (std::size_t m = 0; monomials[m].grade < tables.D; ++m) {
    const Monomial node = monomials[m];
    products.push_back(m);
    for (std::size_t k = 1; k <= n; ++k) {
      if (k < node.variable) {  // xₖ·m = (xₖ·parent)·x_variable, and xₖ·parent comes before m
        products.push_back(products[products[node.parent * (n + 1) + k] * (n + 1) + node.variable]);
      } else {
        products.push_back(monomials.size());
        monomials.push_back({m, k, k == node.variable ? node.exponent + 1 : 1, node.grade + 1});
      }
    }
  }
}

std::vector<int> Shape::exponents(std::size_t m, int d) const {
  std::vector<int> a(n() + 1);
  a[0] = d - monomials()[m].grade;
  for (; m != 0; m = monomials()[m].parent) ++a[monomials()[m].variable];
  return a;
}

std::size_t Shape::index(const std::vector<int>& affine_exponents) const {
  std::size_t m = 0;
  for (std::size_t k = 1; k <= n(); ++k) {
    for (int a = 0; a < affine_exponents[k - 1]; ++a) m = times(m, k);
  }
  return m;
}

std::string Shape::name() const { return fmt::format("{}", fmt::join(degrees(), ",")); }

std::string size_in_words(const Shape& shape) {
  return shape.N() == SIZE_MAX ? "N > 1e19" : fmt::format("N = {}", shape.N());
}

Shape parse_shape(const std::string& text) {
  std::vector<int> degrees;
  std::istringstream fields(text + ",");
  for (std::string field; std::getline(fields, field, ',');) {
    std::erase(field, ' ');
    int degree = 0;
    const char* end = field.data() + field.size();
    const auto parsed = std::from_chars(field.data(), end, degree);
    if (parsed.ec != std::errc() || parsed.ptr != end) {
      throw InputError(fmt::format("'{}' is not a list of degrees from 1 to {}, such as 2,2,3",
                                   text, kMaxDegree));
    }
    degrees.push_back(degree);
  }
  return Shape(std::move(degrees));
}

double bezout_number(const Shape& shape) {
  return std::accumulate(shape.degrees().begin(), shape.degrees().end(), 1.0, std::multiplies());
}

}  // namespace smale17
