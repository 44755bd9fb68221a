#include "bss/arithmetic/ranged/terms.hpp"

#include "bss/core/fault.hpp"

namespace bss::detail {
namespace {

/// Further terms are unknown. That bounds the memory, and lets two ids fit one key.
constexpr unsigned kBitsOfTermId = 21;
/// A longer fraction is kept as an interval alone.
constexpr std::size_t kLongestFractionInLimbs = 64;
/// Beyond so many, the ends of a box are neighbours.
constexpr std::size_t kSplitsOfAxis = 64;

std::optional<mpq_class> on_fractions(Instruction instruction, const mpq_class& a,
                                      const mpq_class& b) {
  // clang-format off
  switch (instruction) {
    case Instruction::add: return a + b;
    case Instruction::sub: return a - b;
    case Instruction::neg: return -a;
    case Instruction::mul: return a * b;
    case Instruction::div: return a / b;
    case Instruction::max: return std::max(a, b);
    case Instruction::min: return std::min(a, b);
    default: return std::nullopt;
  }
  // clang-format on
}

}  // namespace

PathTerms::PathTerms() : terms_{{{-HUGE_VAL, HUGE_VAL}, false}} { rational(0); }

TermId PathTerms::added(const Term& term) {
  if (terms_.size() >> kBitsOfTermId != 0) return kUnknownTerm;
  terms_.push_back(term);
  return static_cast<TermId>(terms_.size() - 1);
}

TermId PathTerms::input(Interval range) { return inputs_.emplace_back(added({range, false})); }

TermId PathTerms::rational(const mpq_class& q) {
  if (const auto known = rationals_.find(q); known != rationals_.end()) return known->second;
  const TermId x = added({interval_of({Given::Form::rational, 0, 0, q.get_mpq_t()}), true});
  const std::size_t limbs = mpz_size(q.get_num_mpz_t()) + mpz_size(q.get_den_mpz_t());
  if (x != kUnknownTerm && limbs <= kLongestFractionInLimbs) {
    terms_[x].rational = &rationals_.emplace(q, x).first->first;
  }
  return x;
}

TermId PathTerms::constant(const Given& given) {
  if (given.form == Given::Form::integer) return rational(given.k);
  if (given.form == Given::Form::floating) return rational(given.x);
  if (given.form == Given::Form::rational && given.k == 0) return rational(mpq_class(given.q));
  return added({interval_of(given), true});
}

Interval PathTerms::range_from(const Term& term, Interval a, Interval b, bool& may_fault) {
  if (term.instruction == Instruction::round) return hull(a, term.grid->rounded(a));
  Interval range = on_intervals(*term.instruction, a, b, may_fault);
  const bool is_square = term.instruction == Instruction::mul && term.a == term.b;
  if (is_square && term.a != kUnknownTerm) range.low = std::max(range.low, 0.0);
  return range;
}

std::uint64_t PathTerms::key_of(Instruction instruction, TermId a, std::size_t b) {
  return (static_cast<std::uint64_t>(instruction) << kBitsOfTermId | a) << kBitsOfTermId | b;
}

TermId PathTerms::result(Instruction instruction, TermId a, TermId b, bool& may_fault) {
  if (instruction == Instruction::div && b == kZeroTerm) divided_by_zero();
  if (terms_[a].rational != nullptr && terms_[b].rational != nullptr) {
    const auto exact = on_fractions(instruction, *terms_[a].rational, *terms_[b].rational);
    if (exact) return rational(*exact);
  }
  const std::uint64_t key = key_of(instruction, a, b);
  if (const auto known = results_.find(key); known != results_.end()) {
    may_fault = terms_[known->second].may_fault;
    return known->second;
  }
  Term term{{}, is_constant(a) && is_constant(b), instruction, a, b};
  term.range = range_from(term, range_of(a), range_of(b), term.may_fault);
  const bool is_absolute = instruction == Instruction::max && terms_[b].a == a &&
                           terms_[b].instruction == Instruction::neg;
  if (is_absolute && a != kUnknownTerm) term.range.low = std::max(term.range.low, 0.0);
  may_fault = term.may_fault;
  const TermId x = a == kUnknownTerm || b == kUnknownTerm ? kUnknownTerm : added(term);
  if (x != kUnknownTerm) results_[key] = x;
  return x;
}

bool PathTerms::lies_on(TermId x, const Grid& grid) const {
  const Term& term = terms_[x];
  if (term.rational == nullptr) return term.grid && term.grid->format == grid.format;
  return grid.holds(term.range, Bits::of(*term.rational)) && !grid.may_overflow(term.range);
}

TermId PathTerms::rounded(TermId x, const Grid& grid) {
  using I = Instruction;
  Term& term = terms_[x];
  const bool moves =
      term.instruction == I::neg || term.instruction == I::max || term.instruction == I::min;
  if (moves && lies_on(term.a, grid) && lies_on(term.b, grid)) term.grid = grid;
  if (x == kUnknownTerm || lies_on(x, grid)) return x;
  // A stochastic rounding is unlike every other, also of the same number.
  auto known = std::find(grids_.begin(), grids_.end(), grid);
  if (known == grids_.end()) known = grids_.insert(known, grid);
  TermId& id = results_[key_of(I::round, x, known - grids_.begin())];
  if (id == kUnknownTerm || grid.rounding == Rounding::stochastic) {
    const Interval range = hull(term.range, grid.rounded(term.range));
    id = added({range, term.is_constant, I::round, x, x, nullptr, false, false, grid});
  }
  return id;
}

TermId PathTerms::loaded(TermId x, const Grid& grid) {
  if (terms_[x].rational != nullptr) return x;
  const TermId id =
      added({.range = grid.rounded(range_of(x)), .is_constant = !is_draw(x), .grid = grid});
  return is_draw(x) ? inputs_.emplace_back(id) : id;
}

void PathTerms::end_with(const std::vector<TermId>& results) {
  std::vector<bool> is_needed(terms_.size());
  for (const TermId x : results) is_needed[x] = true;
  for (const Fact& fact : facts_) is_needed[fact.lower] = is_needed[fact.upper] = true;
  for (std::size_t k = terms_.size(); k-- > 0;) {
    Term& term = terms_[k];
    term.is_for_notes = term.is_for_notes && term.instruction && !is_needed[k];
    for (const TermId x : {term.a, term.b}) {
      if (term.is_for_notes) terms_[x].is_for_notes = true;
      is_needed[x] = is_needed[x] || !term.is_for_notes;
    }
  }
}

bool PathTerms::find_drifts(const std::vector<Interval>& box, std::vector<Drift>& drifts) const {
  drifts.resize(terms_.size());
  bool may_fault = false;
  auto axis = box.begin();
  for (std::size_t k = 0; k < terms_.size(); ++k) {
    const Term& term = terms_[k];
    Drift& x = drifts[k];
    if (term.is_for_notes) continue;
    if (k == kUnknownTerm) {
      x = {kWholeLine, kWholeLine};
    } else if (term.instruction) {
      x = term.instruction == Instruction::round
              ? drifts[term.a].on(*term.grid, may_fault)
              : Drift::after(*term.instruction, drifts[term.a], drifts[term.b], may_fault);
      x.narrow(term.range);
    } else if (term.grid) {
      const Interval range = term.is_constant ? term.range : *axis++;
      may_fault = may_fault || term.grid->may_overflow(range);
      x = Drift::none(range, {term.grid->quantum_at(least_of(range)),
                              static_cast<double>(term.grid->format.bits)});
    } else {
      x = Drift::none(term.range, term.rational != nullptr ? Bits::of(*term.rational) : Bits());
    }
  }
  return !may_fault;
}

std::string PathTerms::text_of(TermId x, int depth) const {
  const Term& term = terms_[x];
  if (term.rational != nullptr && term.rational->get_str().size() < 8)
    return term.rational->get_str();
  if (!term.instruction && !term.is_constant && x != kUnknownTerm) {
    return 'x' + std::to_string(std::find(inputs_.begin(), inputs_.end(), x) - inputs_.begin());
  }
  const auto sign = static_cast<std::size_t>(term.instruction.value_or(Instruction::round));
  if (depth == 0 || sign > static_cast<std::size_t>(Instruction::div)) return "…";
  const std::string left = term.instruction == Instruction::neg ? "" : text_of(term.a, depth - 1);
  return '(' + left + "+--*/"[sign] + text_of(term.b, depth - 1) + ')';
}

void PathTerms::take_differences_apart(TermId& a, TermId& b) const {
  if (b == kZeroTerm && terms_[a].instruction == Instruction::sub) {
    std::tie(a, b) = std::pair(terms_[a].a, terms_[a].b);
  } else if (a == kZeroTerm && terms_[b].instruction == Instruction::sub) {
    std::tie(a, b) = std::pair(terms_[b].b, terms_[b].a);
  }
}

void PathTerms::assume(Fact fact) {
  if (fact.lower == kUnknownTerm || fact.upper == kUnknownTerm) return;
  take_differences_apart(fact.lower, fact.upper);
  for (const TermId x : {fact.lower, fact.upper}) facts_of_.emplace(x, facts_.size());
  facts_.push_back(fact);
}

PathTerms::Side PathTerms::side_of(TermId x, bool above) const {
  Side side{{x, false}};
  for (std::vector<TermId> waiting{x}; !waiting.empty();) {
    const TermId from = waiting.back();
    waiting.pop_back();
    for (auto [entry, end] = facts_of_.equal_range(from); entry != end; ++entry) {
      const Fact& fact = facts_[entry->second];
      if ((above ? fact.lower : fact.upper) != from) continue;
      const bool is_strict = fact.is_strict || side[from];
      const auto [to, is_new] = side.emplace(above ? fact.upper : fact.lower, is_strict);
      if (is_new || (is_strict && !to->second)) waiting.push_back(to->first);
      to->second = to->second || is_strict;
    }
  }
  return side;
}

std::optional<bool> PathTerms::order_of(TermId a, TermId b) const {
  std::optional<bool> strictly;
  const Side below_b = side_of(b, false);
  for (const auto& [x, is_above_a] : side_of(a, true)) {
    for (const auto& [y, is_below_b] : below_b) {
      const mpq_class *p = terms_[x].rational, *q = terms_[y].rational;
      const bool is_apart =
          p != nullptr && q != nullptr ? *p < *q : range_of(x).high < range_of(y).low;
      if (!is_apart && x != y && range_of(x).high > range_of(y).low) continue;
      if (is_apart || is_above_a || is_below_b) return true;
      strictly = false;
    }
  }
  return strictly;
}

std::optional<bool> PathTerms::is_less(TermId a, TermId b) const {
  if (a == kUnknownTerm || b == kUnknownTerm) return std::nullopt;
  take_differences_apart(a, b);
  if (order_of(b, a)) return false;
  return order_of(a, b) == true ? std::optional(true) : std::nullopt;
}

Feasibility PathTerms::settle(long& effort) const {
  std::vector<bool> is_used(terms_.size());
  for (const Fact& fact : facts_) is_used[fact.lower] = is_used[fact.upper] = true;
  std::vector<TermId> steps, axes;  // the last first
  std::vector<Interval> ranges(terms_.size()), whole;
  for (auto x = static_cast<TermId>(terms_.size()); x-- > 0;) {
    const Term& term = terms_[x];
    ranges[x] = term.range;
    if (!is_used[x] || term.is_constant) continue;
    if (term.instruction) {
      steps.push_back(x);
      is_used[term.a] = is_used[term.b] = true;
    } else {
      axes.push_back(x);
      whole.push_back(term.range);
    }
  }
  // It gives the first fact that may fail in the box, or with `surely` that does throughout.
  const auto failing = [&](const std::vector<Interval>& box, bool surely) {
    for (std::size_t k = 0; k < axes.size(); ++k) ranges[axes[k]] = box[k];
    bool may_fault = false;
    for (auto x = steps.rbegin(); x != steps.rend(); ++x) {
      ranges[*x] = range_from(terms_[*x], ranges[terms_[*x].a], ranges[terms_[*x].b], may_fault);
    }
    effort -= std::ssize(steps) + std::ssize(facts_) + 1;
    return std::find_if(facts_.begin(), facts_.end(), [&](const Fact& fact) {
      const double lower = surely ? ranges[fact.lower].low : ranges[fact.lower].high;
      const double upper = surely ? ranges[fact.upper].high : ranges[fact.upper].low;
      return lower > upper || (fact.is_strict && lower == upper);
    });
  };
  std::size_t refuted_forks = 0;
  std::vector<std::pair<std::vector<Interval>, std::size_t>> boxes{{whole, 0}};
  while (!boxes.empty()) {
    auto [box, splits] = std::move(boxes.back());
    boxes.pop_back();
    if (const auto fact = failing(box, true); fact != facts_.end()) {
      refuted_forks = std::max(refuted_forks, fact->forks);
      continue;
    }
    std::vector<Interval> centre = box;
    for (Interval& x : centre) x.low = x.high = middle_of(x);
    if (failing(centre, false) == facts_.end()) {
      std::vector<double> witness;
      for (const TermId x : inputs_) witness.push_back(middle_of(ranges[x]));
      return {{}, witness};
    }
    if (effort <= 0 || splits >= kSplitsOfAxis * axes.size()) return {};
    const std::size_t axis = splits % axes.size();
    boxes.emplace_back(box, splits + 1).first[axis].low = centre[axis].low;
    boxes.emplace_back(box, splits + 1).first[axis].high = centre[axis].low;
  }
  return {refuted_forks};
}

}  // namespace bss::detail
