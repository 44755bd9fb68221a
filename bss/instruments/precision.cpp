#include "bss/instruments/precision.hpp"

#include "bss/instruments/reference.hpp"

namespace bss {
namespace {

using Sort = Leaf::Kind;

std::size_t leaves_that(const detail::Reference& reference,
                        const std::function<bool(const Leaf&, bool moved)>& test) {
  std::size_t count = 0;
  for (std::size_t k = 0; k < reference.moved.size(); ++k) {
    count += test(reference.proof->leaves[k], reference.moved[k]) ? 1 : 0;
  }
  return count;
}

std::vector<std::optional<std::uint64_t>> seeds_of(const PrecisionOptions& rule) {
  if (rule.rounding != Rounding::stochastic) return {std::nullopt};
  return {rule.rounding_seeds.begin(), rule.rounding_seeds.end()};
}

bool is_worse(const RoundedRun& a, const RoundedRun& b) {
  return std::tie(a.succeeded, a.same_branches, a.digits) <
         std::tie(b.succeeded, b.same_branches, b.digits);
}

}  // namespace

PrecisionStudy::PrecisionStudy(Run run, long digits, PrecisionOptions options)
    : digits(digits), options(std::move(options)) {
  if (digits < 1) throw std::invalid_argument("digits must be at least 1");
  if (this->options.rounding_seeds.empty())
    throw std::invalid_argument("rounding_seeds: give one or more");
  this->options.proof.strict = this->options.strict =
      this->options.strict && this->options.proof.strict;
  reference_ = std::make_shared<detail::Reference>(std::move(run), digits, this->options);
  need_counted_work(exact() != nullptr ? ProofCost(*exact()) : ProofCost{reference_->ledger});
  if (leaves_that(*reference_, [](const Leaf& leaf, bool) { return leaf.kind == Sort::opaque; }) >
      0) {
    detail::unknown_leaf();
  }
}

const ProvedRun* PrecisionStudy::exact() const {
  return reference_->proof ? &*reference_->proof : nullptr;
}

RoundedRun PrecisionStudy::worst(FloatFormat format, const PrecisionOptions& rule,
                                 std::optional<Phase> phase) const {
  if (rule.proof.poll) rule.proof.poll();
  std::optional<RoundedRun> found;
  for (const auto& seed : seeds_of(rule)) {
    RoundedRun run = reference_->hold(format, rule, seed, false, phase, checked_to);
    if (!found || is_worse(run, *found)) found = std::move(run);
    if (!found->failure.empty()) break;
  }
  found->digits = std::min(found->digits, static_cast<double>(digits + detail::kGuardDigits));
  return *found;
}

// A tie may be lost at every precision, so the search ends a little above the proof's.
LeastBits PrecisionStudy::least(const std::function<bool(long)>& succeeds) const {
  const long of_proof = exact() != nullptr ? exact()->bits : 0;
  const long most =
      std::min(std::max(options.most_bits, of_proof > 0 ? 4 * of_proof : detail::kMostTestedBits),
               options.proof.max_bits);
  const bool thorough = options.confirmation == Confirmation::thorough;
  return least_bits_where(succeeds, thorough ? std::min(of_proof, most) : 0, most,
                          options.confirmation);
}

void PrecisionStudy::search() {
  const LeastBits found = least([&](long precision) {
    const bool succeeded = (tried[precision] = worst(precision, options)).succeeded;
    checked_to = tried.rbegin()->first;
    return succeeded;
  });
  if (exact() != nullptr && !has_digits() && !(options.branches && reference_->branched())) {
    throw NotChecked(
        "no counted number was returned and no branch was compared, so nothing was checked. Return "
        "the counted results themselves");
  }
  constexpr long kDigitsOfDouble = 15;
  const auto is_short = [](const Leaf& leaf, bool moved) {
    return leaf.kind == Sort::floating && moved;
  };
  if (digits > kDigitsOfDouble && leaves_that(*reference_, is_short) > 0) {
    throw NotChecked("a plain float was returned, which does not have so many digits to check");
  }
  bits = found.bits;
  interrupted = false;
}

bool PrecisionStudy::has_digits() const {
  return leaves_that(*reference_, [](const Leaf& leaf, bool moved) {
           return leaf.kind == Sort::counted || (moved && !leaf.parts.empty());
         }) > 0;
}

std::size_t PrecisionStudy::unchecked_floats() const {
  return leaves_that(*reference_, [](const Leaf& leaf, bool moved) {
    return leaf.kind == Sort::floating && !leaf.parts.empty() && !moved;
  });
}

RoundedRun PrecisionStudy::at(FloatFormat format, std::optional<Rounding> rounding,
                              std::optional<std::uint64_t> rounding_seed) const {
  PrecisionOptions rule = options;
  rule.rounding = rounding.value_or(options.rounding);
  if (rounding_seed) rule.rounding_seeds = {*rounding_seed};
  std::vector<RoundedRun> runs;
  for (const auto& seed : seeds_of(rule))
    runs.push_back(reference_->hold(format, rule, seed, true));
  RoundedRun run = *std::min_element(runs.begin(), runs.end(), is_worse);
  if (options.by_test) run.passed = run.succeeded;
  return run;
}

std::map<std::string, std::optional<long>> PrecisionStudy::by_phase() const {
  std::map<std::string, std::optional<long>> needs;
  for (const Phase phase : reference_->ledger.phases()) {
    const auto succeeds = [&](long precision) {
      return worst(precision, options, phase).succeeded;
    };
    needs[phase.name()] = bits ? least(succeeds).bits : std::nullopt;
  }
  return needs;
}

std::optional<long> PrecisionStudy::bits_for_digits() const {
  if (interrupted || bits_for_digits_) return bits_for_digits_.value_or(std::nullopt);
  const auto failed = std::find_if(tried.rbegin(), tried.rend(),
                                   [](const auto& one) { return !one.second.succeeded; });
  if (!options.branches || failed == tried.rend() || !failed->second.parted) return std::nullopt;
  PrecisionOptions rule = options;
  rule.branches = false;
  const auto found = least([&](long precision) { return worst(precision, rule).succeeded; }).bits;
  return bits_for_digits_.emplace(
      has_digits() && found && (!bits || *found < *bits) ? found : std::nullopt);
}

PrecisionStudy detail::searched(const Run& run, long digits, const PrecisionOptions& options) {
  return with_statics_made([&] {
    PrecisionStudy study(run, digits, options);
    study.search();
    return study;
  });
}

}  // namespace bss
