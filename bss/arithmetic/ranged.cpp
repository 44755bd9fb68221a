#include "bss/arithmetic/ranged.hpp"

#include <cfenv>

#include "bss/arithmetic/exact/prover.hpp"

namespace bss {
namespace {

constinit thread_local bool is_steady = false;
constinit thread_local detail::TreePath* current_path = nullptr;

/// A run with more comparisons is taken to have no end. So is one that has been given up, and
/// goes on for more than the second many.
constexpr long kMostComparisons = 20'000'000, kComparisonsToRunOut = 100'000;

}  // namespace

SteadyCost::SteadyCost() : Setting(is_steady, true) {}

namespace detail {

TreePath::TreePath(std::vector<Fork>& forks, Rules rules)
    : Setting(current_path, this),
      forks_(forks),
      rules_(std::move(rules)),
      comparisons_left_(kMostComparisons) {}

TreePath& TreePath::current() {
  if (current_path == nullptr) throw Fault("this number belongs to a proof that has ended");
  return *current_path;
}

void TreePath::give_up() {
  is_given_up = true;
  comparisons_left_ = rules_.unwinds ? 0 : kComparisonsToRunOut;
  if (rules_.unwinds) throw EndOfRun();
}

long TreePath::choose(long ways, std::uint64_t digest,
                      const std::function<std::string()>& question) {
  if (depth == forks_.size()) {
    const auto way = rules_.coin != nullptr ? (*rules_.coin)() % ways : 0;
    forks_.push_back({ways, static_cast<long>(way), digest, current_place, question()});
  }
  if (forks_[depth].digest != digest || forks_[depth].ways != ways) {
    has_strayed = true;
    give_up();
    return 0;
  }
  return forks_[depth++].taken;
}

void TreePath::forked() {
  if (depth == forks_.size() && !is_given_up && rules_.after_fork) rules_.after_fork(*this);
  std::feclearexcept(FE_ALL_EXCEPT);
}

RangedNumber TreePath::input(Interval range, double example) {
  return {rules_.rounds ? terms.draw(range) : terms.input(range), example};
}

RangedNumber TreePath::as_input(RangedNumber x, bool is_new) {
  if (!is_new && !terms.is_draw(x.term)) return x;
  forks_before_input = depth;
  const TermId term = terms.loaded(x.term, {mpfr_format, mpfr_format.rounding});
  std::feclearexcept(FE_ALL_EXCEPT);
  return {term, x.example};
}

RangedNumber TreePath::rounded(RangedNumber x) {
  if (!rules_.rounds) return x;
  has_used_draw = has_used_draw || terms.is_draw(x.term);
  const TermId term = terms.rounded(x.term, {mpfr_format, mpfr_format.rounding});
  std::feclearexcept(FE_ALL_EXCEPT);
  return {term, x.example};
}

long TreePath::integer(long low, long high, long example) {
  if (is_given_up || low == high) return example;
  const long way = choose(high - low + 1, static_cast<std::uint64_t>(low), [=] {
    return "draw " + std::to_string(low) + " to " + std::to_string(high);
  });
  forked();
  return low + way;
}

std::optional<bool> TreePath::known_less(TermId a, TermId b) const {
  return is_blind_ ? std::nullopt : terms.is_less(a, b);
}

bool TreePath::fork_on_less(TermId a, TermId b) {
  if (const auto known = known_less(a, b)) return *known;
  const bool below =
      choose(2, mix(a, b), [&] { return terms.text_of(a) + " < " + terms.text_of(b); }) == 1;
  terms.assume({below ? a : b, below ? b : a, below, depth});
  forked();
  return below;
}

bool TreePath::less(RangedNumber a, RangedNumber b) {
  if (--comparisons_left_ < 0) throw EndOfRun();
  if (is_given_up) return a.example < b.example;
  has_used_draw = has_used_draw || terms.is_draw(a.term) || terms.is_draw(b.term);
  if (is_steady && rules_.for_a_mean && !known_less(a.term, b.term)) {
    is_blind_ = true;
    return a.example < b.example;
  }
  has_compared =
      has_compared || is_blind_ || !terms.is_constant(a.term) || !terms.is_constant(b.term);
  return fork_on_less(a.term, b.term);
}

bool TreePath::fork_on_fault(TermId term, bool is_divisor) {
  if (term != kUnknownTerm && harmless_.contains({term, is_divisor})) return false;
  const auto question = [&] { return terms.text_of(term) + (is_divisor ? " = 0" : " faults"); };
  if (choose(2, term, question) == 1) return true;
  harmless_.emplace(term, is_divisor);
  return false;
}

RangedNumber TreePath::execute(Instruction instruction, RangedNumber a, RangedNumber b) {
  using I = Instruction;
  bool oracle_may_fault = false, ignored = false;
  has_used_draw = has_used_draw || terms.is_draw(a.term) || terms.is_draw(b.term);
  if (rules_.rounds && instruction == I::sqrt && known_less(a.term, kZeroTerm) == false)
    instruction = I::sqrt_of_squares;
  const TermId term = terms.result(instruction, a.term, b.term, oracle_may_fault);
  const Interval example =
      on_intervals(instruction, {a.example, a.example}, {b.example, b.example}, ignored);
  const bool divides = instruction == I::div && !rules_.for_a_mean &&
                       known_less(kZeroTerm, b.term) != true &&
                       known_less(b.term, kZeroTerm) != true;
  const bool roots = instruction == I::sqrt && known_less(a.term, kZeroTerm) != false;
  std::feclearexcept(FE_ALL_EXCEPT);  // which NumPy would report
  if (!rules_.unwinds || rules_.rounds || is_given_up) {
    may_fault = may_fault || divides || roots || oracle_may_fault;
  } else if (divides && fork_on_fault(b.term, true)) {
    terms.assume({b.term, kZeroTerm, false, depth});
    terms.assume({kZeroTerm, b.term, false, depth});
    divided_by_zero();
  } else if (roots && fork_on_less(a.term, kZeroTerm)) {
    negative_root();
  } else if (oracle_may_fault && fork_on_fault(term, false)) {
    outside_domain("an oracle");
  }
  return {term, std::isfinite(example.low) ? example.low : 1};
}

RangedNumber Ranged::load(const Given& given) {
  TreePath& path = TreePath::current();
  const TermId term = path.terms.constant(given);
  const double example = path.terms.range_of(term).low;
  return path.rounded({term, std::isfinite(example) ? example : 1});
}

RangedNumber Ranged::execute(Instruction instruction, RangedNumber a, RangedNumber b,
                             RangedNumber c) {
  using I = Instruction;
  TreePath& path = TreePath::current();
  if (instruction == I::fma)
    return path.rounded(path.execute(I::add, path.execute(I::mul, a, b), c));
  return path.rounded(instruction == I::round ? a : path.execute(instruction, a, b));
}

}  // namespace detail
}  // namespace bss
