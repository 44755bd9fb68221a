// CGAL's own algorithms on counted numbers, against exact answers.
#if __has_include(<CGAL/version.h>)

#include "bss/cgal.hpp"

// After the adapter.

#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Simple_cartesian.h>
#include <CGAL/convex_hull_2.h>
#include <doctest/doctest.h>

#include "bss/bss.hpp"

namespace cgal_test {

using bss::Number;
using Kernel = CGAL::Simple_cartesian<Number>;
using Point = Kernel::Point_2;

/// The unit grid of side n, turned by 30°. A proof refuses to read such coordinates as doubles.
std::vector<Point> turned_grid(int n) {
  const Number cos = sqrt(Number(3)) / 2, sin = 0.5;
  std::vector<Point> points;
  for (int x = 1; x <= n; ++x) {
    for (int y = 1; y <= n; ++y) points.emplace_back(cos * x - sin * y, sin * x + cos * y);
  }
  return points;
}

std::vector<Point> hull_of(const std::vector<Point>& points) {
  std::vector<Point> hull;
  CGAL::convex_hull_2(points.begin(), points.end(), std::back_inserter(hull));
  return hull;
}

TEST_CASE("CGAL's predicates cost their formulas") {
  bss::Machine machine;
  const Point p(0, 0), q(4, 0), r(0, 4), s(1, 1);
  // Four differences, two products, and two comparisons to find that the first is the larger.
  CHECK(bss::measure([&] { CHECK(CGAL::orientation(p, q, r) == CGAL::LEFT_TURN); }).total() == 8);
  const bss::Ledger in_circle = bss::measure(
      [&] { CHECK(CGAL::side_of_oriented_circle(p, q, r, s) == CGAL::ON_POSITIVE_SIDE); });
  CHECK(in_circle.by_kind()[bss::Kind::mul] == 10);
  CHECK(CGAL::compare(q.x(), 4) == CGAL::EQUAL);
  CHECK(CGAL::compare(4.5, q.x()) == CGAL::LARGER);
  CHECK(CGAL::to_double(CGAL::sqrt(CGAL::squared_distance(p, Point(3, 4)))) == 5);
}

TEST_CASE("CGAL's hull sees a corner that no double does") {
  const auto corners = [](long bits) {
    bss::Machine machine({.bits = bits});
    return hull_of({{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0.5, 1 + ldexp(Number(1), -100)}}).size();
  };
  CHECK(corners(53) == 4);
  CHECK(corners(200) == 5);
}

TEST_CASE("the hull of a grid, whose sides are collinear, is proved") {
  CHECK(bss::prove([](bss::Machine&) { return hull_of(turned_grid(4)).size(); }).value == 4);
}

TEST_CASE("a triangulation of a grid, whose points are cocircular, is proved") {
  const auto proof = bss::prove([](bss::Machine&) {
    const std::vector<Point> points = turned_grid(4);
    const CGAL::Delaunay_triangulation_2<Kernel> mesh(points.begin(), points.end());
    int half_squares = 0;
    for (const auto face : mesh.finite_face_handles()) {
      const Kernel::Triangle_2 t = mesh.triangle(face);
      if (t.area() == 0.5 && CGAL::squared_radius(t[0], t[1], t[2]) == 0.5) ++half_squares;
    }
    return std::pair(mesh.number_of_faces(), half_squares);
  });
  CHECK(proof.value.first == 18);
  CHECK(proof.value.second == 18);
  CHECK(proof.ties > 0);
}

}  // namespace cgal_test

#endif
