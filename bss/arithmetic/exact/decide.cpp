#include "bss/arithmetic/exact/decide.hpp"

#include <cmath>
#include <sstream>

#include "bss/arithmetic/exact/calcium_process.hpp"
#include "bss/arithmetic/exact/prover.hpp"
#include "bss/arithmetic/exact/signs.hpp"

namespace bss::detail {
namespace {

using Answer = CalciumProcess::Answer;

/// Balls that agree on fewer bits than these have lost their own, which is no sign of a tie.
constexpr long kTieBits = 32;
/// More terms or more roots may be too many for Calcium, so the last steps are tried alone first.
constexpr int kShortFormula = 500;
constexpr int kFewRoots = 6;
constexpr double kSecondsForShortcut = 5;
/// More bits are tried before Calcium, up to these and while operations times bits stay this few.
constexpr long kBitsBeforeCalcium = 4096;
constexpr std::size_t kCheapWork = 200'000;
/// Where the history is forgotten, only new runs can add bits. They stop here.
constexpr long kMostBitsWithoutHistory = 1L << 13;

/// "is below 1e-300", for a bound of 2^exponent.
std::string bound_in_words(double exponent) {
  constexpr double kLargest = 1e12;  // up to which the product below is right to the unit
  if (exponent > kLargest) return "has no bound";
  std::ostringstream text;
  text.precision(15);
  text << "is below 1e" << std::ceil(std::max(exponent, -kLargest) * std::log10(2.0)) + 0.0;
  return text.str();
}

/// One open matter, with its share of the budget.
class Question {
 public:
  explicit Question(const char* matter) : matter_(matter) {}

  Prover* const prover = Prover::current();
  const ProofOptions& options = Prover::current_options();

  /// Notes how near the answer is, for messages. `what` is below 2^exponent.
  void measure(const char* what, double exponent, long bits) {
    doubt_ = std::string(matter_) + " stayed undecided at " + std::to_string(bits) +
             " bits, where " + what + ' ' + bound_in_words(exponent);
    if (prover != nullptr) prover->note_open(doubt_);
  }

  double seconds_left() const {
    return options.max_seconds - (prover != nullptr ? prover->seconds() : stopwatch_.seconds());
  }

  void poll() const {
    if (prover != nullptr) prover->poll();
    if (seconds_left() >= 0) return;
    std::ostringstream cause;
    cause << "max_seconds, " << options.max_seconds << ", is spent";
    fail(cause.str());
  }

  [[noreturn]] void fail(const std::string& cause) const {
    const std::string reason = (doubt_.empty() ? matter_ : doubt_) + ": " + cause;
    if (prover != nullptr) prover->fail(reason);
    throw NotProved(reason, current_place);
  }

  /// For a number that cannot be computed again.
  [[noreturn]] void fail_for_history() const {
    if (prover != nullptr) prover->give_up_witness();
    if (prover != nullptr && Prover::working_bits() < kMostBitsWithoutHistory) {
      prover->try_more_bits();
    }
    fail(
        "a number's history is not known. It outgrew max_bytes, or the number comes from another "
        "proof, or from an eigenvalue, a singular value or their vectors");
  }

  Recomputed compute(Node& node, long bits) const {
    return recompute(node, bits, [this] { poll(); });
  }

  /// The bits to try after `bits`.
  std::optional<long> after(long bits) const {
    if (bits >= options.max_bits) return std::nullopt;
    return std::min(2 * std::max(bits, 64L), options.max_bits);
  }

  /// Nothing if Calcium is still at work after `seconds`.
  std::optional<Answer> wait(CalciumProcess::Query& query, double seconds) const {
    for (const Stopwatch waited;; poll()) {
      if (const auto answer = query.wait_briefly()) return answer;
      if (waited.seconds() >= seconds) return std::nullopt;
    }
  }

 private:
  const char* matter_;
  std::string doubt_;
  Stopwatch stopwatch_;
};

/// Whether the ball of a − b is so narrow, beside a, b or 1, that its holding zero suggests a tie.
bool suggests_tie(const Enclosure& gap, const Enclosure& a, const Enclosure& b) {
  return log2_radius(gap) <= -kTieBits || is_as_narrow(gap, tolerance(a, kTieBits)) ||
         is_as_narrow(gap, tolerance(b, kTieBits));
}

bool last_steps_cancel(const NodePointer& gap, const Question& question) {
  const NodePointer general = with_stand_ins(gap, [&] { question.poll(); });
  if (general == nullptr) return false;
  CalciumProcess::Query query(general, CalciumProcess::is_zero, question.seconds_left());
  return question.wait(query, kSecondsForShortcut) == Answer::yes;
}

/// Numbers of one sign are equal if their squares are. That rids Calcium of roots around π.
bool squares_are_equal(const Node& gap, const Question& question) {
  const NodePointer product = joined(Operation::mul, gap.a, gap.b);
  if (arb_is_positive(product->ball.get()) == 0) return false;
  CalciumProcess::Query query(joined(Operation::sub, joined(Operation::mul, gap.a, gap.a),
                                     joined(Operation::mul, gap.b, gap.b)),
                              CalciumProcess::is_zero, question.seconds_left());
  return question.wait(query, kSecondsForShortcut) == Answer::yes;
}

/// Signs come from balls alone, and Calcium is believed only when it says "zero". It works while
/// the bits are doubled here, and whichever is first decides.
int sign_of_gap(const NodePointer& gap, Question& question) {
  if (same_history(*gap->a, *gap->b)) return 0;
  bool is_shortcut_due = gap->terms > kShortFormula || gap->roots > kFewRoots;
  const auto seems_tie = [&] { return suggests_tie(gap->ball, gap->a->ball, gap->b->ball); };
  std::optional<CalciumProcess::Query> query;
  std::optional<Answer> answer;
  const long first = std::min(Prover::working_bits(), question.options.max_bits - 1);
  for (auto bits = question.after(first); bits; bits = question.after(*bits)) {
    if (is_shortcut_due && (seems_tie() || *bits >= kBitsBeforeCalcium || !question.after(*bits))) {
      if (last_steps_cancel(gap, question)) return 0;
      is_shortcut_due = false;
    }
    const Stopwatch spent;
    const Recomputed work = question.compute(*gap, *bits);
    if (arb_is_zero(gap->ball.get()) != 0) return 0;
    if (arb_contains_zero(gap->ball.get()) == 0) {
      if (question.prover != nullptr) question.prover->note_recomputed(work.nodes, *bits);
      return arf_sgn(arb_midref(gap->ball.get()));
    }
    question.measure("the gap", log2_most(gap->ball), *bits);
    if (!work.complete) question.fail_for_history();
    const bool cheap = work.nodes * *bits < kCheapWork && *bits < kBitsBeforeCalcium;
    const bool is_lost = !seems_tie() && *bits < kBitsBeforeCalcium;
    const bool is_early = cheap || is_shortcut_due || is_lost;
    if (answer || (is_early && question.after(*bits))) continue;
    const double patience = question.after(*bits) ? std::max(0.02, 3 * spent.seconds()) : HUGE_VAL;
    if (!query) query.emplace(gap, CalciumProcess::is_zero, question.seconds_left());
    answer = question.wait(*query, patience);
    if (answer == Answer::unknown && squares_are_equal(*gap, question)) return 0;
    if (answer == Answer::yes) return 0;
  }
  question.fail(answer == Answer::no ? "it is not zero, and its sign needs more than max_bits"
                : answer == Answer::unknown ? "Calcium cannot tell whether it is zero"
                                            : "Calcium ran out of memory (max_bytes), or failed");
}

/// Takes over what the history of x knows better.
void update_ball(const ExactNumber& x, long bits) {
  const Node& node = *node_of(x);
  if (node.operation == Operation::constant) {
    arb_set_fmpq(x.ball.get(), node.value.get(), bits);
  } else if (!is_as_narrow(x.ball, node.ball)) {
    const int side = side_of(x.ball);
    x.ball = node.ball;
    keep_side(x.ball, side);
  }
}

}  // namespace

int decide_order(const ExactNumber& a, const ExactNumber& b, const char* matter) {
  const long bits = Prover::working_bits();
  const auto is_constant = [](const ExactNumber& x) {
    return Prover::keeps_history() && node_of(x)->operation == Operation::constant;
  };
  Question question(matter);
  if (is_constant(a) && is_constant(b)) {
    update_ball(a, bits);
    update_ball(b, bits);
    const int order = fmpq_cmp(node_of(a)->value.get(), node_of(b)->value.get());
    if (order == 0 && question.prover != nullptr) question.prover->note_tie();
    return std::clamp(order, -1, 1);
  }

  Enclosure difference;
  arb_sub(difference.get(), a.ball.get(), b.ball.get(), bits);
  question.measure("the gap", log2_most(difference), bits);
  if (question.prover != nullptr) {
    if (!suggests_tie(difference, a.ball, b.ball)) question.prover->try_more_bits();
    question.prover->try_bits_then_history();
  }

  const auto gap = std::make_shared<Node>(Operation::sub, node_of(a), node_of(b), difference);
  const int sign = sign_of_gap(gap, question);
  if (sign == 0) {
    identify(gap->a, gap->b);
    if (question.prover != nullptr) question.prover->note_tie();
  }
  update_ball(a, bits);
  update_ball(b, bits);
  if (sign != 0 && arb_is_zero(b.ball.get()) != 0 && arb_contains_zero(a.ball.get()) != 0) {
    a.ball = gap->ball;
  }
  return sign;
}

void narrow(const ExactNumber& x, const Enclosure& bound, const char* matter) {
  if (is_as_narrow(x.ball, bound)) return;
  Question question(matter);
  long bits = Prover::working_bits();
  question.measure("the radius", log2_radius(x.ball), bits);
  if (question.prover != nullptr) {
    const double lacking = bits_lacking(x.ball, bound);
    if (arb_contains_zero(x.ball.get()) != 0 && lacking > kTieBits)
      question.prover->try_more_bits();
    question.prover->try_bits_then_history(
        static_cast<long>(std::min(lacking + 1, static_cast<double>(question.options.max_bits))));
  }
  for (bits = std::min(bits, question.options.max_bits - 1); question.after(bits);) {
    bits = *question.after(bits);
    const Recomputed work = question.compute(*node_of(x), bits);
    update_ball(x, bits);
    if (is_as_narrow(x.ball, bound)) {
      if (question.prover != nullptr) question.prover->note_recomputed(work.nodes, bits);
      return;
    }
    question.measure("the radius", log2_radius(x.ball), bits);
    if (!work.complete) question.fail_for_history();
  }
  question.fail("max_bits is reached");
}

void narrow_if_cheap(const ExactNumber& x, long wanted, const Enclosure& bound) {
  const auto is_narrow = [&] { return is_as_narrow(x.ball, tolerance(x.ball, wanted)); };
  const Question question("the digits of a part");
  Prover* const prover = question.prover;
  long bits = Prover::working_bits();
  const long most = std::min(std::max(kBitsBeforeCalcium, 2 * bits), question.options.max_bits);
  bool may_gain = Prover::keeps_history() && x.history != nullptr;
  while (may_gain && bits < most && !is_narrow() && (prover == nullptr || prover->can_spare())) {
    bits = std::min(4 * bits, most);
    const Recomputed work = question.compute(*node_of(x), bits);
    update_ball(x, bits);
    may_gain = work.complete;
    if (prover != nullptr) prover->note_spare_work(work.nodes);
  }
  if (prover == nullptr || (is_narrow() && !Prover::keeps_history())) return;
  // A new run needs the bits that this ball lacks, or as many more as x is smaller than the whole.
  const double more = bits_lacking(is_narrow() ? bound : x.ball, tolerance(x.ball, wanted));
  const double needed = static_cast<double>(is_narrow() ? wanted : bits) + more + kTieBits;
  if (arb_contains_zero(x.ball.get()) == 0 && needed <= static_cast<double>(most)) {
    prover->note_small_part(static_cast<long>(needed));
  }
  if (!is_narrow()) prover->wish_for_parts();
}

Fraction rational_value(const ExactNumber& x) {
  const Question question("a value that is read out in mid-run must be known exactly");
  if (question.prover != nullptr) {
    question.poll();
    if (arb_is_exact(x.ball.get()) == 0) question.prover->try_history();
  }
  const NodePointer node = node_of(x);
  if (node->operation == Operation::constant) return node->value;
  const auto is_forgotten = [](const Node* n) { return n->operation == Operation::forgotten; };
  const std::vector<Node*> all = ancestors(*node, [](const Node& /*n*/) { return false; });
  if (std::any_of(all.begin(), all.end(), is_forgotten)) question.fail_for_history();
  CalciumProcess::Query query(node, CalciumProcess::is_rational, question.seconds_left());
  if (question.wait(query, HUGE_VAL) != Answer::yes) {
    question.fail(
        "this one is not proved to be rational, and its rounding could steer the run. Return it "
        "instead, or compare it as a counted number");
  }
  identify(node, constant(query.value()));
  return query.value();
}

}  // namespace bss::detail
