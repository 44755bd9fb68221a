#include "solver/algebra/root.hpp"

namespace smale17 {

bss::Real<bss::Mpfr> PlainRoots::of(const bss::Real<bss::Mpfr>& x) {
  using Number = bss::Real<bss::Mpfr>;
  if (x <= 0) {
    if (x < 0) throw bss::Fault("square root of a negative number");
    return 0;
  }
  const auto is_small = static_cast<bool>(x < 1);
  Number y = is_small ? 1 / x : x;

  // y = scale²·(a number in [1,4)), by the binary digits of log₄ y.
  std::vector<Number> powers{2, 4};  // 2^(2^j)
  while (powers.back() <= y) powers.push_back(powers.back() * powers.back());
  Number scale = 1;
  for (std::size_t j = powers.size() - 2; j > 0; --j) {
    if (y < powers[j]) continue;
    y /= powers[j];
    scale *= powers[j - 1];
  }

  // The chord errs by under 2⁻⁴ on [1,4), and Newton's step takes an error e to under e².
  Number root = (y + 2) / 3;
  for (long good = 4; good < bits_; good *= 2) root = (root + y / root) / 2;
  return is_small ? 1 / (scale * root) : scale * root;
}

}  // namespace smale17
