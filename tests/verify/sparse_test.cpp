// The certificate of a sparse system, and what it proves of the root.
#include <fmt/format.h>

#include "solver/verify/distinct_roots.hpp"
#include "tests/verify/exact.hpp"

namespace {

using test::ExactPoint;
using test::Rational;

smale17::SparseSystem sparse(const std::string& text) {
  return smale17::interpret_sparse_system(text).system;
}

smale17::Certificate proof(const std::string& text, const ExactPoint& z) {
  return smale17::certify(sparse(text), z, {smale17::Scaling::given, 20, {}});
}

void check_agreement(const smale17::System& f, const ExactPoint& z, smale17::Scaling scaling) {
  const auto dense = smale17::certify(f, z, {scaling, 30, {}});
  const auto by_terms = smale17::certify(to_sparse(f), z, {scaling, 30, {}});
  REQUIRE(dense.enclosed);
  CHECK(by_terms.proved == dense.proved);
  CHECK(by_terms.mu == doctest::Approx(dense.mu).epsilon(1e-5));
  CHECK(by_terms.bound / dense.bound == doctest::Approx(1).epsilon(1e-5));
  REQUIRE(by_terms.root.size() == dense.root.size());
  for (std::size_t k = 0; k < dense.root.size(); ++k) {
    CHECK(by_terms.root[k].re == dense.root[k].re);
    CHECK(by_terms.root[k].im == dense.root[k].im);
  }
}

}  // namespace

TEST_CASE("sparse: the certificate agrees with the dense one") {
  std::mt19937 random(5);
  for (const char* degrees : {"1", "9", "2,2", "1,7", "3,1,4", "2,3,2,1,2"}) {
    for (const int nearness : {5, 8, 25}) {
      const test::Planted planted(smale17::parse_shape(degrees), random);
      ExactPoint z = planted.zeta;
      z.back().re += test::ten_to(-nearness);
      check_agreement(planted.f, z, smale17::Scaling::given);
      check_agreement(planted.f, z, smale17::Scaling::unit_equations);
    }
  }
}

TEST_CASE("sparse: mu of a long chain is that of its closed form") {
  // At the root (1, 0, …, 0), the Jacobian is the second difference, whose least singular value is
  // 4 sin²(π/(2n + 2)).
  for (const int n : {12, 17, 150}) {
    std::string text;
    for (int k = 1; k <= n; ++k) {
      text += fmt::format("2*u{}{}{};", k, k > 1 ? fmt::format(" - u{}", k - 1) : "",
                          k < n ? fmt::format(" - u{}", k + 1) : "");
    }
    ExactPoint z(n + 1, {test::ten_to(-30), 0});
    z[0].re = 1;
    const auto c = proof(text, z);
    const double mu = std::sqrt(6 * n - 2) / (4 * std::pow(std::sin(M_PI / (2 * n + 2)), 2));
    CHECK(c.proved);
    CHECK(c.mu >= mu);
    CHECK(c.mu <= 1.002 * mu);
    CHECK(c.root.back().radius == "0");
  }
}

TEST_CASE("sparse: real, positive and nonzero are proved or refuted") {
  const auto facts = [](const std::string& text, const ExactPoint& z) {
    const auto c = proof(text, z);
    REQUIRE_MESSAGE(c.proved, c.reason);
    std::string word;
    for (const auto& fact : {c.real, c.positive, c.nonzero})
      word += !fact ? '?' : *fact ? 'y' : 'n';
    return word;
  };
  const Rational root2(14142135624, 10000000000), tiny = test::ten_to(-60);
  CHECK(facts("x^2 = 2", {{1, 0}, {root2, tiny}}) == "yyy");
  CHECK(facts("(1 + 2*i)*(x^2 - 2)", {{0, 1}, {0, -root2}}) == "yny");
  CHECK(facts("(x - 1)^2 + 1e-120", {{1, 0}, {1, tiny}}) == "nny");
  CHECK(facts("x^2 = 2 + 1e-60*i", test::real_point({1, root2})) == "nny");
  CHECK(facts("x^2 = 2; y = 1e-60*x", test::real_point({1, root2, 0})) == "yyy");
  CHECK(facts("x^2 = 2; y = -1e-60*x", test::real_point({1, root2, 0})) == "yny");
  CHECK(facts("x^2 = 2; y*x + y^2", test::real_point({1, root2, tiny})) == "ynn");
  // These are true, but rest on cancellation that no ball shows.
  CHECK(facts("x^2 = 2; y = x^2 - 2", test::real_point({1, root2, 0})) == "y??");
  CHECK(facts("(x^2 - 2)*(x - i)", test::real_point({1, root2})) == "??y");
}

TEST_CASE("sparse: a pole is never certified") {
  const Rational root2(14142135624, 10000000000);
  CHECK(proof("(x^2 - x)/x", test::real_point({1, 1})).pole == false);
  const auto exact = proof("(x^2 - x)/x", test::real_point({1, 0}));
  CHECK((!exact.proved && exact.pole == true && exact.root.empty()));
  const auto hidden = proof("(x^2 - 2)*(x - 3)/(x^4 - 4)", test::real_point({1, root2}));
  CHECK((!hidden.proved && !hidden.pole && hidden.root.empty()));
  CHECK(proof("(x^2 - 2)/(x^2 - 2 - 1e-200)", test::real_point({1, root2})).proved);
  CHECK_FALSE(smale17::certify(sparse("1/(1/x)"), test::real_point({1, 0})).proved);
}

TEST_CASE("sparse: roots are told apart however close, and known again in any chart") {
  using namespace smale17::detail::verify;
  const auto f = sparse("(x - 1)*(x - 1 - 1e-70)*(x + 1 + 1e-9)*(x^2 - 2)");
  DistinctRoots roots;
  const auto add = [&](const ExactPoint& z, int digits = 5) {
    std::shared_ptr<RootEnclosure> root;
    REQUIRE(certify_keeping(f, z, {smale17::Scaling::given, digits, {}}, root).proved);
    return roots.add(*root);
  };
  const Rational root2(14142135624, 10000000000);
  CHECK_FALSE(add(test::real_point({1, 1})));
  CHECK_FALSE(add(test::real_point({1, 1 + test::ten_to(-70)})));
  CHECK_FALSE(add(test::real_point({1, root2}), 2000));
  CHECK_FALSE(add(test::real_point({1, -1})));
  CHECK(add(test::real_point({3, 3 + test::ten_to(-90)})) == 0);
  CHECK(add(test::real_point({1, 1 + test::ten_to(-70) + test::ten_to(-90)})) == 1);
  CHECK(add({{0, 1}, {test::ten_to(-8), root2}}) == 2);
  CHECK(add(test::real_point({-1, 1 + test::ten_to(-5)})) == 3);
  CHECK(roots.size() == 4);
}
