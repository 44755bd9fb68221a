#include "bss/arithmetic/exact/prover.hpp"

#include <sstream>

namespace bss::detail {
namespace {

/// Beyond it, a product's cost grows faster than its bits, so they are only doubled.
constexpr long kCheapBits = 2048;
/// MPFR's and GMP's numbers end not far above it.
constexpr long kMostProofBits = 1L << 30;
/// A witness keeps its history for so many steps, which costs a millisecond or two.
constexpr std::uint64_t kWitnessSteps = 1 << 13;
/// So many loads of a run are compared whether or not they are used.
constexpr std::uint64_t kComparedLoads = 1 << 12;
/// More runs for the small parts of a result.
constexpr int kMostWishes = 2;
/// A run that runs out is taken to be stuck after so many steps with so many guesses, or after this
/// share of max_seconds.
constexpr std::uint64_t kStuckSteps = 2'000'000, kStuckGuesses = 2000;
constexpr double kStuckShare = 0.125;
constexpr std::uint64_t kGuessesForMoreBits = 256;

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
      bits_(std::min(std::max(128L, whole_limbs(bits_of_digits(options.digits) + 20)),
                     options.max_bits)),
      next_bits_(bits_) {}

const ProofOptions& Prover::current_options() {
  static const ProofOptions defaults;
  return current() != nullptr ? current()->options_ : defaults;
}

void Prover::begin_run() {
  bits_ = bits_needed_ = next_bits_;
  witness_ = options_.least_runs > 1 && marks_.empty();
  history_ = next_history_ || witness_;
  steps_ = digest_ = loads_ = ties_ = recomputed_ = spare_work_ = 0;
  abandoned_ = deferred_ = wished_ = false;
  returned_at_.reset();
  given_up_at_.reset();
  guesses_ = guessed_ties_ = 0;
  if (run_token_.use_count() > 1) marks_.back().binds_loads = false;
  run_token_ = std::make_shared<char>();
  loads_left_ = options_.least_runs > 1 ? 0 : kComparedLoads;
  check_budget();
  plan_check();
}

bool Prover::end_run() {
  const auto further = [&](const Mark& mark) { return mark.steps > steps_; };
  if (!abandoned_ && (std::any_of(marks_.begin(), marks_.end(), further) ||
                      (whole_run_ != 0 && whole_run_ != steps_ + 1) ||
                      (lacked_digits_at_ && lacked_digits_at_ != returned_at_))) {
    note_not_repeated();
  }
  if (failure_) std::rethrow_exception(failure_);
  if (abandoned_ && returned_at_) lacked_digits_at_ = returned_at_;
  if (abandoned_ && guessed_ties_ > 1 && stuck_step_ == marks_.back().steps) {
    next_bits_ = stuck_bits_;  // several ties make a second try with more bits hopeless
    next_history_ = true;
  }
  if (abandoned_) return false;
  leave_mark();
  marks_.back().binds_loads = false;  // some may have come after its last step
  whole_run_ = steps_ + 1;
  const bool grants = wished_ && bits_for_parts_ > bits_ && wishes_granted_++ < kMostWishes;
  if (grants) next_bits_ = std::clamp(whole_limbs(bits_for_parts_), next_bits_, options_.max_bits);
  const int spared = lacked_digits_at_ && !has_plain_results_ ? 1 : 0;
  return ++whole_runs_ + spared >= options_.least_runs && !grants;
}

void Prover::check() {
  if (witness_ && steps_ >= kWitnessSteps) witness_ = history_ = false;
  plan_check();
  for (const Mark& mark : marks_) {
    if (mark.steps != steps_ || abandoned_) continue;
    if (mark.digest != digest_ || (mark.loads != loads_ && mark.binds_loads)) note_not_repeated();
  }
  // A destructor that computes must not throw.
  if (std::uncaught_exceptions() > uncaught_) return;
  unwinds() ? check_budget() : check_running_out();
}

void Prover::check_running_out() {
  try {
    if (!abandoned()) return check_budget();
    if (!failure_ && options_.poll) options_.poll();
  } catch (...) {
    if (std::current_exception() == nullptr) throw;  // the thread exits
    failure_ = std::current_exception();
  }
  if (!given_up_at_) given_up_at_ = {steps_, seconds()};
  const bool is_long = steps_ - given_up_at_->first > kStuckSteps;
  if ((is_long && (failure_ || guesses_ > kStuckGuesses)) ||
      seconds() - given_up_at_->second > kStuckShare * options_.max_seconds) {
    poll();
  }
}

void Prover::note_guess(bool is_tie) {
  history_ = witness_ = false;
  guessed_ties_ += is_tie ? 1 : 0;
  if (++guesses_ % kGuessesForMoreBits == 0 && bits_ <= kCheapBits) bits_ *= 2;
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
  if (recomputed_ <= 4 * steps_ + 100'000) return;
  try_more_bits();
  give_up_witness();
}

bool Prover::can_spare() const {
  return spare_work_ < steps_ / 2 + 10'000 && seconds() < options_.max_seconds / 32;
}

void Prover::give_up_witness() {
  if (witness_) abandon();
}

void Prover::try_more_bits(long lacking) {
  if (bits_ >= options_.max_bits) return;
  const long wanted = lacking > 0 ? std::max(bits_ + lacking + 32, bits_ + bits_ / 2)
                                  : bits_ * (bits_ < kCheapBits ? 4 : 2);
  run_again(std::min(whole_limbs(wanted), options_.max_bits), next_history_);
}

void Prover::try_history() {
  if (!history_ || witness_) run_again(bits_, true);
}

void Prover::try_bits_then_history(long lacking) {
  if (witness_ ? deferred_ : history_) return;
  if (std::exchange(stuck_step_, steps_) != steps_) {
    stuck_bits_ = bits_;
    try_more_bits(lacking);
  }
  run_again(stuck_bits_, true);
}

void Prover::leave_mark() { marks_.push_back({steps_, digest_, loads_}); }

void Prover::run_again(long bits, bool history) {
  if (!std::exchange(deferred_, true)) {
    next_bits_ = bits;
    next_history_ = history;
  }
  if (!witness_) abandon();
}

void Prover::abandon() {
  if (!std::exchange(abandoned_, true)) leave_mark();
  throw RunAgain();
}

void Prover::fail_with(const NotProved& error) {
  failure_ = std::make_exception_ptr(error);
  std::rethrow_exception(failure_);
}

void Prover::fail(const std::string& reason) { fail_with(NotProved(reason, current_place)); }

void Prover::note_not_repeated() {
  if (failure_) return;
  failure_ = std::make_exception_ptr(NotRepeatable(
      "the algorithm took other branches or other numbers when it was run again. It must do the "
      "same each time: seed its random generator inside it, and keep nothing from run to run"));
}

}  // namespace bss::detail
