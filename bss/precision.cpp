#include "bss/precision.hpp"

#include "bss/arithmetic/exact/prover.hpp"

namespace bss::detail {

void BranchLog::branched(Phase /*phase*/, std::uint64_t outcome) {
  hash = mix(hash, outcome);
  if (++count > most_) throw TooLong();
}

bool has_digits(const std::vector<Complex<Mpfr>>& rounded,
                const std::vector<Complex<Exact>>& proved, long digits) {
  using Number = Real<Uncounted<Mpfr>>;
  if (rounded.size() != proved.size()) return false;
  const Mpfr::Precision precision(bits_of_digits(digits) + 64);
  const auto plain = [](const Float& x) { return load<Uncounted<Mpfr>>(x); };
  const auto middle = [&](const Real<Exact>& x) { return plain(Ball::midpoint(read_out(x).ball)); };
  const Number tolerance = pow(Number(10), -digits);
  for (std::size_t k = 0; k < proved.size(); ++k) {
    const Complex right(middle(proved[k].re), middle(proved[k].im));
    const Complex found(plain(read_out(rounded[k].re)), plain(read_out(rounded[k].im)));
    if (abs(found - right) > tolerance * (right == 0 ? Number(1) : abs(right))) return false;
  }
  return true;
}

}  // namespace bss::detail
