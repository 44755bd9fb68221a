#include "solver/run/search/harvest.hpp"

#include <algorithm>
#include <utility>

namespace smale17::detail {
namespace {

/// Of the root, or with the `sign` −1 of its conjugate.
std::vector<double> order_of(const Root& root, double sign = 1) {
  std::vector<double> key{!root.certificate.real ? 1.0 : *root.certificate.real ? 0.0 : 2.0};
  bss::Float value(kDoubleBits);
  for (const Coordinate& x : root.certificate.root) {
    for (const std::string* part : {&x.re, &x.im}) {
      mpfr_set_str(value.get(), part->c_str(), 10, MPFR_RNDN);
      key.push_back(bss::Mpfr::to_double(value));
    }
    key.back() *= sign;
  }
  return key;
}

Point conjugate(Point point) {
  for (std::size_t k = 0; k < point.exact.size(); ++k) {
    Rational& im = point.exact[k].im;
    if (im != 0) point.text[k][1].replace(0, im < 0 ? 1 : 0, im < 0 ? "" : "-");
    im = -im;
  }
  return point;
}

}  // namespace

std::optional<bool> is_wanted(Want want, const Certificate& certificate) {
  switch (want) {
    case Want::real:
      return certificate.real;
    case Want::positive:
      return certificate.positive;
    case Want::nonzero:
      return certificate.nonzero;
    default:
      return true;
  }
}

std::optional<std::size_t> Harvest::take(Round& round) {
  const auto landing = std::exchange(round.evidence.landing, nullptr);
  return landing ? add(round.point, *landing, !round.guess) : std::nullopt;
}

std::optional<std::size_t> Harvest::add(Point point, Landing& landing, bool by_a_path) {
  if (landing.certificate.stopped) return std::nullopt;
  const std::size_t number = distinct_.size();
  if (const auto known = distinct_.add(*landing.enclosure))
    return *known < number ? known : std::nullopt;
  Root root{std::move(point), std::move(landing.certificate)};
  const Certificate& certificate = root.certificate;
  if (certificate.root.empty()) {
    settled_ += certificate.at_infinity || certificate.pole == true ? 1 : 0;
    return number;
  }
  const auto wanted = is_wanted(problem_.request->want, certificate);
  ++findings_.roots;
  findings_.off_the_paths += by_a_path ? 0 : 1;
  if (certificate.real != false) ++(certificate.real ? findings_.real : findings_.perhaps_real);
  ++(wanted ? settled_ : findings_.undecided);
  const std::vector<double> order = order_of(root);
  if (certificate.real == false && problem_.request->all) {
    if (!unpaired_.extract(order_of(root, -1))) unpaired_.emplace(order, root.point);
  }
  if (wanted == true) wanted_.emplace(order, std::move(root));
  return number;
}

void Harvest::add_conjugates() {
  if (unpaired_.empty() || !is_real(*problem_.terms())) return;
  const CertifyOptions options{problem_.scaling, std::max(problem_.request->digits, 1),
                               problem_.audience.stop};
  for (const auto& entry : std::exchange(unpaired_, {})) {
    const Point point = conjugate(entry.second);
    Landing landing;
    landing.certificate =
        verify::certify_keeping(*problem_.terms(), point.exact, options, landing.enclosure);
    if (landing.certificate.converges()) add(point, landing, false);
  }
  unpaired_.clear();
}

bool Harvest::complete() const {
  return static_cast<double>(settled_) == bezout_number(problem_.shape());
}

std::vector<Root> Harvest::roots() && {
  std::vector<Root> sorted;
  for (auto& entry : wanted_) sorted.push_back(std::move(entry.second));
  return sorted;
}

}  // namespace smale17::detail
