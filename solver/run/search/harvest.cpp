#include "solver/run/search/harvest.hpp"

#include <algorithm>
#include <utility>

#include "solver/run/forecast.hpp"

namespace smale17::detail {
namespace {

std::vector<double> order_of(const Root& root) {
  std::vector<double> key{!root.certificate.real ? 1.0 : *root.certificate.real ? 0.0 : 2.0};
  bss::Float value(kDoubleBits);
  for (const Coordinate& x : root.certificate.root) {
    for (const std::string* part : {&x.re, &x.im}) {
      mpfr_set_str(value.get(), part->c_str(), 10, MPFR_RNDN);
      key.push_back(bss::Mpfr::to_double(value));
    }
  }
  return key;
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

std::optional<std::size_t> Harvest::take(std::size_t number, Round& round) {
  const auto landing = std::exchange(round.evidence.landing, nullptr);
  if (!landing || landing->certificate.stopped) return std::nullopt;
  if (const auto known = distinct_.add(*landing->enclosure)) {
    return *known < finders_.size() ? std::optional(finders_[*known]) : std::nullopt;
  }
  finders_.push_back(number);
  Certificate& certificate = landing->certificate;
  if (certificate.root.empty()) {
    settled_ += certificate.at_infinity || certificate.pole == true ? 1 : 0;
    return std::nullopt;
  }
  const auto wanted = is_wanted(problem_.request->want, certificate);
  ++findings_.roots;
  if (certificate.real != false) ++(certificate.real ? findings_.real : findings_.perhaps_real);
  ++(wanted ? settled_ : findings_.undecided);
  if (wanted == true) wanted_.push_back({round.point, std::move(certificate)});
  return std::nullopt;
}

bool Harvest::complete() const {
  return static_cast<double>(settled_) == bezout_number(problem_.shape());
}

std::vector<Root> Harvest::roots() && {
  std::vector<std::pair<std::vector<double>, std::size_t>> order;
  for (const Root& root : wanted_) order.emplace_back(order_of(root), order.size());
  std::sort(order.begin(), order.end());
  std::vector<Root> sorted;
  sorted.reserve(order.size());
  for (const auto& entry : order) sorted.push_back(std::move(wanted_[entry.second]));
  return sorted;
}

}  // namespace smale17::detail
