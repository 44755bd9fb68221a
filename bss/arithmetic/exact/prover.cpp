#include "bss/arithmetic/exact/prover.hpp"

#include <algorithm>
#include <sstream>
#include <utility>

namespace bss::detail {
namespace {

/// Beyond it, a product's cost grows faster than its bits, so they are only doubled.
constexpr long kCheapBits = 2048;
/// MPFR's and GMP's numbers end not far above it.
constexpr long kMostProofBits = 1L << 30;

long whole_limbs(long bits) { return (bits + 63) / 64 * 64; }

const ProofOptions& checked(const ProofOptions& options) {
  if (options.max_bits < 64 || options.max_bits > kMostProofBits) {
    throw std::invalid_argument("max_bits must be between 64 and 2^30");
  }
  if (!(options.max_seconds > 0)) throw std::invalid_argument("max_seconds must be positive");
  if (bits_of_digits(options.digits) > options.max_bits) {
    throw std::invalid_argument(std::to_string(options.digits) +
                                " digits need more than max_bits, " +
                                std::to_string(options.max_bits));
  }
  return options;
}

}  // namespace

long bits_of_digits(long digits) {
  if (digits < 1) throw std::invalid_argument("digits must be at least 1");
  return std::min(digits, kMostProofBits) * 3322 / 1000 + 6;
}

Prover::Prover(const ProofOptions& options)
    : options_(checked(options)),
      outer_(std::exchange(current_prover, this)),
      bits_(std::min(std::max(128L, whole_limbs(bits_of_digits(options.digits) + 20)),
                     options.max_bits)),
      next_bits_(bits_) {}

const ProofOptions& Prover::current_options() {
  static const ProofOptions defaults;
  return current() != nullptr ? current()->options_ : defaults;
}

void Prover::begin_run() {
  bits_ = bits_needed_ = next_bits_;
  history_ = next_history_;
  steps_ = digest_ = ties_ = recomputed_ = 0;
  abandoned_ = false;
  check_budget();
  plan_check();
}

bool Prover::end_run(bool repeat) {
  if (failure_) std::rethrow_exception(failure_);
  if (abandoned_) return false;
  const auto further = [&](const Mark& mark) { return mark.steps > steps_; };
  if (std::any_of(marks_.begin(), marks_.end(), further) ||
      (whole_run_ != 0 && whole_run_ != steps_ + 1)) {
    not_repeated();
  }
  leave_mark();
  whole_run_ = steps_ + 1;
  return !repeat;
}

void Prover::check() {
  plan_check();
  if (std::uncaught_exceptions() > uncaught_) return;  // a destructor computes, and must not throw
  check_budget();
  for (const Mark& mark : marks_) {
    if (mark.steps == steps_ && mark.digest != digest_) not_repeated();
  }
}

void Prover::plan_check() {
  next_check_ = steps_ + steps_between_polls(bits_);
  for (const Mark& mark : marks_) {
    if (mark.steps > steps_) next_check_ = std::min(next_check_, mark.steps);
  }
}

void Prover::poll() {
  if (failure_) std::rethrow_exception(failure_);
  if (abandoned_) throw RunAgain();
  try {
    if (options_.poll) options_.poll();
  } catch (...) {
    failure_ = std::current_exception();
    throw;
  }
}

void Prover::check_budget() {
  poll();
  if (seconds() <= options_.max_seconds) return;
  std::ostringstream reason;
  reason << "max_seconds, " << options_.max_seconds << ", is spent in a run at " << bits_
         << " bits";
  if (!last_doubt_.empty()) reason << ". Before that, " << last_doubt_;
  fail_with(NotProved(reason.str(), last_doubt_.empty() ? current_place : last_place_));
}

void Prover::note_open(const std::string& doubt) {
  poll();
  last_doubt_ = doubt;
  last_place_ = current_place;
}

void Prover::note_recomputed(std::size_t nodes, long bits) {
  bits_needed_ = std::max(bits_needed_, bits);
  recomputed_ += nodes;
  if (recomputed_ > 4 * steps_ + 100'000) try_more_bits();
}

void Prover::try_more_bits(long lacking) {
  if (bits_ >= options_.max_bits) return;
  const long wanted = lacking > 0 ? std::max(bits_ + lacking + 32, bits_ + bits_ / 2)
                                  : bits_ * (bits_ < kCheapBits ? 4 : 2);
  run_again(std::min(whole_limbs(wanted), options_.max_bits), history_);
}

void Prover::try_history() {
  if (!history_) run_again(bits_, true);
}

void Prover::try_bits_then_history(long lacking) {
  if (history_) return;
  if (std::exchange(stuck_step_, steps_) != steps_) {
    stuck_bits_ = bits_;
    try_more_bits(lacking);
  }
  run_again(stuck_bits_, true);
}

void Prover::leave_mark() { marks_.push_back({steps_, digest_}); }

void Prover::run_again(long bits, bool history) {
  leave_mark();
  next_bits_ = bits;
  next_history_ = history;
  abandoned_ = true;
  throw RunAgain();
}

template <class Error>
void Prover::fail_with(const Error& error) {
  failure_ = std::make_exception_ptr(error);
  std::rethrow_exception(failure_);
}

void Prover::fail(const std::string& reason) { fail_with(NotProved(reason, current_place)); }

void Prover::not_repeated() {
  fail_with(NotRepeatable(
      "the algorithm took other branches or other numbers when it was run again. It must do the "
      "same each time: seed its random generator inside it, and keep nothing from run to run"));
}

}  // namespace bss::detail
