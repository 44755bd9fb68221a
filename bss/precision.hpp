// The least bits with which an algorithm does what the machine with infinite precision does.
#pragma once

#include <cstdint>
#include <vector>

#include "bss/least_bits.hpp"
#include "bss/prove.hpp"

namespace bss {
namespace detail {

/// A hash of the branches taken while it lives.
class BranchLog : public Observer {
 public:
  /// What `branched` throws past `most` branches, since a rounded loop may never end.
  struct TooLong {};
  explicit BranchLog(std::uint64_t most = UINT64_MAX) : most_(most) {}
  void branched(Phase phase, std::uint64_t outcome) override;

  std::uint64_t count = 0, hash = 0;

 private:
  std::uint64_t most_;
};

/// Whether each of `rounded` is within 10^−digits of its proved value, relative to that. A proved
/// zero has no digits, so it is held to 1.
bool has_digits(const std::vector<Complex<Mpfr>>& rounded,
                const std::vector<Complex<Exact>>& proved, long digits);

template <class A, class Output>
std::vector<Complex<A>> numbers_in(const Output& output) {
  std::vector<Complex<A>> numbers;
  for_each_leaf(
      output, [&](const auto& x) { numbers.emplace_back(x); }, [](const auto& /*plain*/) {});
  return numbers;
}

}  // namespace detail

/// The bits from which on `algorithm(Mpfr{})` takes the branches of bss::prove's run, and returns
/// numbers with `digits` correct digits. A run that faults has failed. The thread is charged
/// nothing. Stochastic rounding starts each run from `seed`.
template <class Algorithm>
LeastBits least_bits(Algorithm&& algorithm, long digits, Rounding rounding = Rounding::nearest,
                     std::uint64_t seed = 0, ProofOptions options = {}) {
  if (digits < 1) throw std::invalid_argument("digits must be at least 1");
  Ledger apart;
  const Account account(apart);
  std::uint64_t branches = 0;
  std::uint64_t hash = 0;
  options.digits = digits + 10;
  options.least_runs = 2;
  const auto proof = prove(
      [&]<class A>(A) {
        detail::BranchLog log;
        auto numbers = detail::numbers_in<A>(detail::output_of<A>(algorithm));
        branches = log.count;
        hash = log.hash;
        return numbers;
      },
      options);
  const auto succeeds = [&](long bits) {
    const Mpfr::Precision precision(bits, rounding);
    Mpfr::seed(seed);
    try {
      detail::BranchLog log(branches);
      const auto numbers = detail::numbers_in<Mpfr>(detail::output_of<Mpfr>(algorithm));
      return log.count == branches && log.hash == hash &&
             detail::has_digits(numbers, proof.value, digits);
    } catch (const Fault&) {
      return false;
    } catch (const detail::BranchLog::TooLong&) {
      return false;
    }
  };
  return least_bits_where(succeeds, proof.bits, std::max(4 * proof.bits, 4096L));
}

}  // namespace bss
