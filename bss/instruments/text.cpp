#include "bss/instruments/text.hpp"

#include <boost/algorithm/string/join.hpp>
#include <iomanip>
#include <sstream>

namespace bss {
namespace {

using boost::algorithm::join;
using Texts = std::vector<std::string>;

constexpr std::size_t kRowsShown = 40, kLinesShown = 5, kValuesShown = 10;

/// The parts one after the other, whatever flags the caller's stream has.
template <class... Parts>
std::string said(const Parts&... parts) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  (text << ... << parts);
  return text.str();
}

std::string with_places(double x, int places) {
  return said(std::fixed, std::setprecision(places), x);
}

/// A whole number has all of its digits.
std::string figure_of(double x) {
  return std::abs(x) < 0x1p63 && x == std::floor(x) ? said(static_cast<long>(x)) : said(x);
}

std::string several(std::uint64_t count, const char* noun) {
  return said(count, ' ', noun, count == 1 ? "" : "s");
}

std::string label_of(const Texts& names) {
  return names.size() == 1 ? names[0] : '(' + join(names, ", ") + ')';
}

std::string file_and_line(const Place& at) {
  return said(at.file != nullptr ? at.file : "<unknown>", ':', at.line);
}

const char* word_for(Rounding rounding) {
  return std::array{"nearest", "zero", "up", "down", "stochastic"}[static_cast<int>(rounding)];
}

std::string sentences(Texts lines, const char* between = "\n") {
  std::erase(lines, "");
  return join(lines, between);
}

/// In characters of UTF-8.
std::size_t width_of(const std::string& text) {
  return std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xc0) != 0x80; });
}

/// Its first row is the head. A column of names stands to the left, and loses no row.
std::string table_of(std::vector<Texts> rows, bool has_names = false) {
  if (rows.size() > 1 + kRowsShown && !has_names) {
    const auto gap = rows.erase(rows.begin() + 1 + kRowsShown / 2, rows.end() - kRowsShown / 2);
    rows.insert(gap, Texts(rows[0].size(), "..."));
  }
  for (std::size_t k = 0; k < rows[0].size(); ++k) {
    std::size_t width = 0;
    for (const Texts& row : rows) width = std::max(width, width_of(row[k]));
    for (Texts& row : rows) {
      row[k].insert(has_names && k == 0 ? row[k].size() : 0, width - width_of(row[k]), ' ');
    }
  }
  Texts lines;
  for (const Texts& row : rows) lines.push_back(join(row, "  "));
  return join(lines, "\n");
}

std::string beside(const std::string& oracles) {
  return oracles.empty() ? ""
                         : "\n  The runs call oracles, which are no operations: " + oracles + '.';
}

std::string subject_of(const Claim& claim) {
  if (claim.claimed == Claimed::worst) return "largest " + claim.measure;
  const auto is_fixed = [](const SizeFinding& x) { return x.fixed; };
  return (std::all_of(claim.findings.begin(), claim.findings.end(), is_fixed) ? "" : "mean ") +
         claim.measure;
}

/// Arb prints only the digits that the ball vouches for, and a bound where it has none.
std::string proved_digits(const Enclosure& x, long digits) {
  const bool has_none = arb_rel_accuracy_bits(x.get()) < 8 && arb_is_zero(x.get()) == 0;
  Enclosure shown = x;
  if (has_none) arb_zero(shown.get()), arb_add_error(shown.get(), x.get());
  const std::unique_ptr<char, void (*)(void*)> printed(
      arb_get_str(shown.get(), digits, has_none ? 0 : ARB_STR_NO_RADIUS), flint_free);
  std::string text = printed.get();
  if (has_none) return text;
  const std::size_t end = std::min(text.find('e'), text.size());
  std::string mantissa = text.substr(0, end) + (text.find('.') < end ? "0" : ".0");
  mantissa.resize(std::max(mantissa.find_last_not_of('0') + 1, mantissa.find('.') + 2));
  return mantissa + text.substr(end);
}

std::string text_of_leaf(const Leaf& leaf, long digits) {
  std::string text = leaf.kind == Leaf::Kind::opaque ? "an object" : leaf.text;
  if (text.empty() && !leaf.parts.empty()) text = proved_digits(leaf.parts[0], digits);
  if (leaf.text.empty() && leaf.parts.size() == 2) {
    const std::string im = proved_digits(leaf.parts[1], digits);
    text = said('(', text, im[0] == '-' ? " - " + im.substr(1) : " + " + im, "j)");
  }
  return text + (leaf.is_checked() ? "" : "  (not checked)");
}

/// By the largest precision that failed.
std::string why_none(const PrecisionStudy& study) {
  const auto failed = std::find_if(study.tried.rbegin(), study.tried.rend(),
                                   [](const auto& one) { return !one.second.succeeded; });
  if (study.interrupted || failed == study.tried.rend()) return "";
  const auto& [bits, run] = *failed;
  const std::string see = said(". See at(", bits, ").");
  if (!run.parted) return run.failure.empty() ? "" : said("At ", bits, " bits: ", run.failure, see);
  const bool is_tie = study.exact() != nullptr && bits > study.exact()->bits;
  return said("Even ", bits, " bits take other branches",
              is_tie ? ", as at a tie, which rounding keeps only by luck" : "", see);
}

}  // namespace

std::string tail_warning(const Texts& names, const std::vector<Size>& sizes) {
  if (sizes.empty()) return "";
  return said("Warning: the counts have a heavy tail at ", label_of(names), " = ",
              to_string(sizes[0]), sizes.size() > 1 ? said(" and ", sizes.size() - 1, " more") : "",
              ". The true mean may be far above that of the samples, or infinite.");
}

std::string goal_in_words(const PrecisionOptions& rule, long digits) {
  Texts parts;
  if (rule.branches) parts.emplace_back("the exact run's branches");
  if (digits > 0)
    parts.push_back(said(digits, " digits", rule.error == Error::norm ? " in norm" : ""));
  const bool has_seeds = rule.rounding == Rounding::stochastic;
  return said(rule.by_test ? "a result that passes " + rule.test_name
                           : join(parts, " and ") + (rule.branches ? "" : " on any branches"),
              ", rounding ", word_for(rule.rounding),
              has_seeds ? said(" with each of ", rule.rounding_seeds.size(), " seeds") : "");
}

std::ostream& operator<<(std::ostream& out, const Ledger& ledger) {
  std::vector<Texts> rows{{"phase"}};
  for (const Kind kind : kOperations) rows[0].emplace_back(name(kind));
  rows[0].emplace_back("total");
  const auto add_row = [&](const std::string& title, const Counts& counts) {
    rows.push_back({title});
    for (const Kind kind : kOperations) rows.back().push_back(said(counts[kind]));
    rows.back().push_back(said(counts.total()));
  };
  for (const Ledger::Row& row : ledger.rows()) {
    if (row.counts.total() > 0) add_row(row.phase.name(), row.counts);
  }
  add_row("total", ledger.by_kind());
  Texts lines{table_of(rows, true)}, calls, formats;
  for (const auto& [oracle, count] : ledger.oracle_calls())
    calls.push_back(said(count, " of ", oracle));
  for (const auto& [format, count] : ledger.by_format())
    formats.push_back(said(count, " in ", format));
  if (!calls.empty()) lines.push_back("oracle calls: " + join(calls, ", "));
  if (formats.size() > 1) lines.push_back("formats: " + join(formats, ", "));
  const auto dearest = ledger.by_line();
  if (!dearest.empty()) lines.emplace_back("dearest lines:");
  for (std::size_t k = 0; k < std::min(dearest.size(), kLinesShown); ++k) {
    const auto width = static_cast<int>(said(dearest[0].second).size());
    lines.push_back(
        said("  ", std::setw(width), dearest[k].second, "  ", file_and_line(dearest[k].first)));
  }
  return out << sentences(lines);
}

std::string headline(const CostStudy& study) {
  const bool is_error = study.measure.is_error();
  if (study.formula && !is_error) {
    return said(study.measure.name(), " = ", *study.formula, "\n  ", study.note,
                beside(study.oracles));
  }
  std::string text = is_error ? said("Errors, with u = 2^-", study.samples().bits.value_or(0), '.')
                              : "No formula: " + study.note + '.';
  for (const std::string& size : study.samples().names) {
    if (!study.order.contains(size)) continue;
    const Order& order = study.order.at(size);
    text += said("\n  fitted order", study.varies ? " of the mean" : "", " in ", size, ": ",
                 with_places(order.exponent, 2), " (95%: ", with_places(order.low, 2), " to ",
                 with_places(order.high, 2), "), at these sizes");
  }
  return is_error ? text : text + beside(study.oracles);
}

std::ostream& operator<<(std::ostream& out, const CostStudy& study) {
  const CostSamples& samples = study.samples();
  const std::string measure = study.measure.name();
  const Texts head =
      study.measure.is_error() ? Texts{"mean / u", "largest / u"}
      : study.varies ? Texts{measure == "operations" ? "mean" : "mean " + measure, "95% interval"}
                     : Texts{measure};
  std::vector<Texts> rows{{label_of(samples.names), "samples"}};
  rows[0].insert(rows[0].end(), head.begin(), head.end());
  for (const auto& [size, counts] : study.counts) {
    Texts& row = rows.emplace_back(Texts{to_string(size), said(counts.size())});
    if (study.measure.is_error()) {
      for (const double error :
           {study.mean.at(size), *std::max_element(counts.begin(), counts.end())}) {
        row.push_back(said(std::setprecision(3),
                           std::ldexp(error, static_cast<int>(samples.bits.value_or(0)))));
      }
      continue;
    }
    row.push_back(figure_of(study.mean.at(size)));
    const std::optional<Interval>& ends = study.ci95.at(size);
    if (study.varies)
      row.push_back(ends ? figure_of(ends->low) + " to " + figure_of(ends->high) : "");
  }
  return out << sentences({samples.interrupted ? "Interrupted. So far:" : "", headline(study),
                           tail_warning(samples.names, study.heavy_tails),
                           samples.proved ? "Each count is that of a proved run." : "",
                           table_of(rows)});
}

std::string headline(const Claim& claim) {
  const auto first = std::find_if(claim.findings.begin(), claim.findings.end(),
                                  [&](const SizeFinding& x) { return x.verdict == claim.verdict; });
  std::string text =
      said(subject_of(claim), claim.claimed == Claimed::equal ? " = " : " <= ", claim.bound, ": ",
           name(claim.verdict));
  if (first == claim.findings.end())
    return text + " since the study was interrupted" + beside(claim.oracles);
  text += claim || claim.verdict == Verdict::consistent
              ? " at every size that was run"
              : " at " + label_of(claim.names) + " = " + to_string(first->size);
  if (claim || claim.verdict == Verdict::violated) text += ", by " + claim.basis;
  text += first->seed            ? said(", as with seed ", *first->seed)
          : claim.inputs         ? ", on inputs that a search found"
          : first->doubt.empty() ? ""
                                 : ": " + first->doubt;
  return text + beside(claim.oracles);
}

std::ostream& operator<<(std::ostream& out, const Claim& claim) {
  std::vector<Texts> rows{{label_of(claim.names), subject_of(claim), "bound", "verdict"}};
  std::vector<Size> heavy_tails;
  for (const SizeFinding& x : claim.findings) {
    rows.push_back({to_string(x.size),
                    figure_of(claim.claimed == Claimed::worst ? x.largest : x.mean),
                    figure_of(x.bound), said(name(x.verdict))});
    if (x.heavy_tail) heavy_tails.push_back(x.size);
  }
  return out << sentences(
             {headline(claim), tail_warning(claim.names, heavy_tails), table_of(rows)});
}

std::ostream& operator<<(std::ostream& out, const ProofCost& proof) {
  bool has_digits = false, has_checked = false;
  std::size_t doubted = 0;
  Texts lines{""};
  for (const Leaf& leaf : proof.leaves) {
    has_digits = has_digits || leaf.kind == Leaf::Kind::counted;
    has_checked = has_checked || leaf.is_checked();
    if (lines.size() <= kValuesShown) {
      lines.push_back(text_of_leaf(leaf, proof.digits));
    } else if (!leaf.is_checked()) {
      ++doubted;
    }
  }
  if (proof.leaves.size() > kValuesShown) {
    lines.push_back(said("and ", proof.leaves.size() - kValuesShown, " more",
                         doubted > 0 ? said(", ", doubted, " of them not checked") : ""));
  }
  lines[0] = said(
      has_digits    ? said("Proved to ", proof.digits, " digits")
      : has_checked ? "Proved"
                    : "Only the ledger is proved",
      ", with ", proof.bits, " bits", proof.ties > 0 ? ", and " + several(proof.ties, "tie") : "",
      proof.strays > 0 ? ", taking " + several(proof.strays, "plain float") + " as exact" : "",
      ':');
  return out << said(join(lines, "\n  "), '\n', proof.ledger);
}

std::ostream& operator<<(std::ostream& out, const RoundedRun& run) {
  const std::string outcome =
      !run.failure.empty()     ? run.failure
      : run.passed             ? said("it ", *run.passed ? "passes" : "fails", " the test")
      : std::isinf(run.digits) ? "exact"
                               : with_places(run.digits, 1) + " correct digits";
  Texts lines{said("At ", run.format, ", rounding ", word_for(run.rounding),
                   run.rounding_seed ? said(" with seed ", *run.rounding_seed) : "", ": ",
                   outcome)};
  if (run.same_branches) {
    lines.emplace_back("It takes the branches of the exact run.");
  } else if (run.parted_at) {
    lines.push_back("It leaves the exact run's branches at " + file_and_line(*run.parted_at) + '.');
  }
  if (run.lost_at && run.lost_bits) {
    lines.push_back(said("Most is lost at ", file_and_line(*run.lost_at), ": ",
                         with_places(*run.lost_bits, 0), " bits."));
  } else if (run.lost_at) {
    lines.push_back("It fails at " + file_and_line(*run.lost_at) + '.');
  }
  return out << join(lines, "\n  ");
}

std::string headline(const PrecisionStudy& study) {
  const std::string goal =
      goal_in_words(study.options, study.interrupted || study.has_digits() ? study.digits : 0);
  if (study.interrupted) return "Interrupted before it found the bits for " + goal + '.';
  if (study.bits) return said(*study.bits, " bits give ", goal, '.');
  return said("No precision up to ", study.checked_to, " bits was found to give ", goal, '.');
}

std::ostream& operator<<(std::ostream& out, const PrecisionStudy& study) {
  std::vector<long> good;
  for (const auto& [bits, run] : study.tried) {
    if (run.succeeded) good.push_back(bits);
  }
  Texts lines{headline(study)};
  if (const auto bits = study.bits) {
    lines.push_back(said("So do all ",
                         good.end() - std::upper_bound(good.begin(), good.end(), *bits),
                         " larger precisions tried, up to ", study.checked_to,
                         ". That is checked, and not proved."));
    if (good[0] < *bits)
      lines.push_back(
          said("Some smaller ones do too, such as ", good[0], ", but ", *bits - 1, " does not."));
  } else {
    lines.push_back(said("Of ", study.tried.size(), " precisions tried, ", good.size(), " did."));
    lines.push_back(why_none(study));
  }
  if (const auto bits = study.bits_for_digits()) {
    lines.push_back(said("The branches are what costs the bits. With branches=False, ", *bits,
                         " bits give the digits."));
  }
  if (study.exact() != nullptr && !study.interrupted && !study.has_digits()) {
    lines.emplace_back("No counted number was returned, so no digits were checked.");
  }
  if (study.exact() != nullptr && study.exact()->strays > 0) {
    lines.push_back(said("Plain floats that were taken as exact: ", study.exact()->strays, '.'));
  }
  if (!study.interrupted && study.unchecked_floats() > 0) {
    lines.push_back(
        said("Not checked: ", study.unchecked_floats(),
             " of the results, since a plain float does not follow the machine's bits."));
  }
  return out << sentences(lines, "\n  ");
}

std::ostream& operator<<(std::ostream& out, const Quantile& quantile) {
  const auto bits = [](std::optional<long> x) { return x ? said(*x) : "inf"; };
  return out << said(bits(quantile.value), " (", quantile.low.value_or(2), " to ",
                     bits(quantile.high), ')');
}

std::ostream& operator<<(std::ostream& out, const LineFit& line) {
  return out << said("Fit(slope=", line.slope, ", low=", line.low, ", high=", line.high,
                     ", intercept=", line.intercept, ')');
}

std::string headline(const BitsLaw& law) {
  return (law.interrupted ? "Interrupted. So far, the" : "The") + (" bits that give " + law.goal);
}

std::ostream& operator<<(std::ostream& out, const BitsLaw& law) {
  const auto medians = law.quantile(0.5), deciles = law.quantile(0.9);
  std::vector<Texts> rows{
      {label_of(law.names), "inputs", "50% of them", "90% of them", "not found", "worst seed"}};
  std::string reason;
  for (const auto& [size, inputs] : law.inputs) {
    std::size_t not_found = 0;
    for (const BitsOfInput& input : inputs) {
      if (input.bits) continue;
      ++not_found;
      if (reason.empty()) reason = "Not found, as for: " + input.failure;
    }
    rows.push_back({to_string(size), said(inputs.size()), said(medians.at(size)),
                    said(deciles.at(size)), said(not_found), said(law.worst(size).seed)});
  }
  return out << sentences({headline(law) + ", with 95% intervals:", table_of(rows), reason});
}

}  // namespace bss
