#include "solver/cli/values.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>

#include "solver/io/read.hpp"
#include "solver/io/source.hpp"
#include "solver/run/random.hpp"

namespace smale17::detail::cli {
namespace {

constexpr std::size_t kLongestList = 1000;

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
    end = text.find(separator);
    parts.emplace_back(trim(text.substr(0, end)));
  }
  return parts;
}

void add_once(auto value, auto& list) {
  if (std::count(list.begin(), list.end(), value) == 0) list.push_back(value);
  if (list.size() > kLongestList)
    throw InputError(fmt::format("the limit is {} values", kLongestList));
}

std::optional<Rational> number(std::string_view text) {
  try {
    return parse_decimal(text);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace

std::uint64_t parse_integer(const std::string& text, std::uint64_t least, std::uint64_t most) {
  const auto x = number(text);
  if (!x || denominator(*x) != 1 || *x < least || *x > most) {
    throw InputError(
        fmt::format("'{}' is not a whole number from {} to {}", printable(text), least, most));
  }
  return numerator(*x).convert_to<std::uint64_t>();
}

double parse_amount(const std::string& text) {
  const bool percent = text.ends_with('%');
  const auto x = number(std::string_view(text).substr(0, text.size() - (percent ? 1 : 0)));
  if (!x || *x < 0 || *x > 1000000000) {
    throw InputError(fmt::format("'{}' is not a number from 0 to 1e9", printable(text)));
  }
  return x->convert_to<double>() / (percent ? 100 : 1);
}

void parse_list(const std::string& text, long least, long most, std::vector<long>& list) {
  for (std::string entry : split(text, ',')) {
    boost::replace_first(entry, "..", ":");
    if (!entry.starts_with('-')) boost::replace_first(entry, "-", ":");
    const auto parts = split(entry, ':');
    if (parts.size() > 3) throw InputError("a range is written 8..32 or 8..32:4");
    const auto first = parse_integer(parts[0], least, most);
    const auto last = parts.size() > 1 ? parse_integer(parts[1], first, most) : first;
    const auto stride = parts.size() > 2 ? parse_integer(parts[2], 1, most) : 1;
    for (auto k = first; k <= last; k += stride) {
      add_once(static_cast<long>(k), list);
    }
  }
}

void parse_sigmas(const std::string& text, std::vector<double>& sigmas) {
  for (const std::string& entry : split(text, ',')) {
    const auto exact = number(entry);
    const double sigma = exact && abs(*exact) <= kMostSigma ? exact->convert_to<double>() : 0;
    if (sigma < kLeastSigma) {
      throw InputError(fmt::format("'{}' is not a number from {:g} to {:g}", printable(entry),
                                   kLeastSigma, kMostSigma));
    }
    add_once(sigma, sigmas);
  }
}

Shard parse_shard(const std::string& text) {
  const auto parts = split(text, '/');
  if (parts.size() != 2) throw InputError("a shard is written I/K, such as 0/4");
  const std::uint64_t count = parse_integer(parts[1], 1, kMaxSamples);
  return {parse_integer(parts[0], 0, count) % count, count};
}

std::size_t parse_word(const std::string& text, const std::vector<std::string>& words) {
  const auto found = std::find(words.begin(), words.end(), text);
  if (found != words.end()) return static_cast<std::size_t>(found - words.begin());
  throw InputError(fmt::format("'{}' is not one of {}", printable(text), fmt::join(words, ", ")));
}

void parse_phases(const std::string& text, std::vector<bss::Phase>& phases) {
  std::vector<std::string> names;
  names.reserve(phase::all.size());
  for (const bss::Phase known : phase::all) names.push_back(known.name());
  for (const std::string& word : split(text, ','))
    phases.push_back(phase::all[parse_word(word, names)]);
  const std::vector<bss::Phase> chosen = std::exchange(phases, {});
  for (const bss::Phase known : phase::all) {
    if (std::count(chosen.begin(), chosen.end(), known) > 0) phases.push_back(known);
  }
}

void check_coarse_flags(const Options& options) {
  if (options.bits > 0) return;
  if (!options.phases.empty()) throw InputError("--phase needs --bits");
  if (options.rounding != bss::Rounding::nearest) throw InputError("--rounding needs --bits");
}

}  // namespace smale17::detail::cli
