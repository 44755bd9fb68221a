// The files that we exchange with PHCpack: a system as it takes it, and its solution lists, which
// are written and read under the same names of variables.
#include <fmt/ranges.h>

#include <set>

#include "solver/io/exact.hpp"
#include "solver/io/lexer.hpp"
#include "solver/io/read.hpp"
#include "solver/io/write.hpp"

namespace smale17 {
namespace detail {
namespace {

constexpr std::size_t kLongestName = 64;  // PHCpack keeps 80 characters
constexpr long kLongestInteger = 18;      // PHCpack silently drops further digits before a point

bool is_word_character(char32_t c) { return c < 0x80 && (is_letter(c) || is_digit(c)); }

/// PHCpack takes a leading i for √−1, and trips over some names that start with e.
bool starts_well(std::string_view name) {
  return !name.empty() && is_word_character(name[0]) && name.find_first_of("iIeE_0123456789") != 0;
}

bool is_phcpack_name(std::string_view name) {
  return starts_well(name) && name.size() <= kLongestName &&
         std::all_of(name.begin(), name.end(), is_word_character);
}

/// The name in word characters: a_1_2 for a[1,2], and x1 for x₁.
std::string word_of(std::string_view name) {
  std::string word;
  for (std::size_t at = 0; at < name.size();) {
    const char32_t c = next_character(name, at);
    if (c == '[' || c == ',' || c == U'₋') word += '_';
    if (c >= U'₀' && c <= U'₉') word += static_cast<char>('0' + (c - U'₀'));
    if (is_word_character(c)) word += static_cast<char>(c);
  }
  return word;
}

/// digits/10^places, with an exponent if it is very small or very large.
std::string decimal(std::string digits, std::size_t places) {
  const long exponent = static_cast<long>(digits.size()) - 1 - static_cast<long>(places);
  const std::size_t significant = digits.find_last_not_of('0') + 1;
  if ((exponent < -20 || exponent >= kLongestInteger) && std::labs(exponent) <= kMaxExponent) {
    const std::string tail = significant > 1 ? digits.substr(1, significant - 1) : "0";
    return fmt::format("{}.{}E{:+}", digits[0], tail, exponent);
  }
  if (places == 0) return digits;
  if (digits.size() <= places) digits.insert(0, places + 1 - digits.size(), '0');
  return digits.insert(digits.size() - places, ".");
}

/// |q| as a decimal if it has a finite one that can be read back, and otherwise as a fraction.
std::string magnitude(const Rational& q) {
  const Integer top = abs(numerator(q)), bottom = denominator(q);
  Integer rest;
  const std::size_t twos = lsb(bottom);
  const std::size_t fives =
      mpz_remove(rest.backend().data(), bottom.backend().data(), Integer(5).backend().data());
  const std::size_t places = std::max(twos, fives);
  if ((rest >> twos) != 1 || places + mpz_sizeinbase(top.backend().data(), 10) > kMaxDigits) {
    // Long parts are shifted alike, which keeps them in the range of PHCpack's doubles.
    const std::string below = bottom.str();
    const std::size_t shift = below.size() > kLongestInteger ? below.size() - 1 : 0;
    return decimal(top.str(), shift) + "/" + decimal(below, shift);
  }
  const Integer scale = pow(Integer(10), static_cast<unsigned>(places));
  return decimal(Integer(top * (scale / bottom)).str(), places);
}

char sign(const Rational& q) { return q < 0 ? '-' : '+'; }

/// A term with its sign, given its monomial as "*x*y^2" or "".
std::string term(const ExactComplex& c, const std::string& monomial) {
  if (!c.im.is_zero()) {
    return fmt::format("+ ({}{}{}{}*i){}", c.re < 0 ? "-" : "", magnitude(c.re), sign(c.im),
                       magnitude(c.im), monomial);
  }
  if (abs(c.re) == 1 && !monomial.empty())
    return fmt::format("{} {}", sign(c.re), monomial.substr(1));
  return fmt::format("{} {}{}", sign(c.re), magnitude(c.re), monomial);
}

/// The factors of a monomial in the named variables, each with its place among those.
Factors named_factors(const SparseSystem& system, Factors factors) {
  if (system.projective()) return factors;
  std::erase_if(factors, [](Factor x) { return x.variable == 0; });
  for (Factor& x : factors) --x.variable;
  return factors;
}

/// True if the terms mention every variable, each for the first time in its turn.
bool variables_appear_in_order(const SparseSystem& system) {
  std::size_t seen = 0;
  for (const Form& form : system.equations) {
    for (const Term& term : form) {
      for (const Factor x : named_factors(system, term.factors)) {
        if (x.variable >= seen && x.variable != seen++) return false;
      }
      if (seen == system.variables.size()) return true;
    }
  }
  return false;
}

/// The names that `variables` have in a PHCpack file: their own where PHCpack takes them, and
/// otherwise distinct ones made from them.
std::vector<std::string> phcpack_names(const std::vector<std::string>& variables) {
  std::set<std::string> taken(variables.begin(), variables.end());
  std::vector<std::string> names;
  for (const std::string& name : variables) {
    std::string stem = word_of(name.substr(0, kLongestName - 6));
    if (!starts_well(stem)) stem.insert(0, "v");
    std::string fresh = is_phcpack_name(name) ? name : stem;
    for (int k = 2; fresh != name && !taken.insert(fresh).second; ++k) {
      fresh = fmt::format("{}_{}", stem, k);
    }
    names.push_back(fresh);
  }
  return names;
}

constexpr std::string_view kOpening = "the solution for t";

/// Removes the first word from `text` and returns it.
std::string_view take_word(std::string_view& text) {
  const std::string_view word = text.substr(0, text.find(' '));
  text = trim(text.substr(word.size()));
  return word;
}

/// Removes blank lines and the line after them from `text`, and returns that line.
std::string_view take_filled_line(std::string_view& text) {
  text = trim(text);
  return take_line(text);
}

/// The text after the last heading, since phc's own output gives its final list last. A file that
/// holds a list alone needs no heading.
std::string_view find_list(const Source& source) {
  std::optional<std::string_view> list;
  for (std::string_view text = source.text(); !text.empty();) {
    const std::string_view line = take_filled_line(text);
    if (line.starts_with("THE ") && line.find("SOLUTIONS") < line.find(':')) list = text;
  }
  if (list) return *list;
  std::string_view text = source.text();
  take_filled_line(text);
  if (take_filled_line(text).starts_with("==")) return source.text();
  source.fail("there is no solution list: it starts at a line 'THE SOLUTIONS :'");
}

class ListReader {
 public:
  ListReader(const Source& source, const SparseSystem& system) : source_(source), system_(system) {}

  std::vector<ExactPoint> read() {
    std::string_view header = take_filled_line(text_);
    const std::string_view count = take_word(header), dimension = take_word(header);
    if (!is_decimal(count) || !is_decimal(dimension)) {
      source_.fail(count, "expected the number of solutions and the number of variables");
    }
    if (number(dimension) != system_.variables.size()) {
      source_.fail(dimension, fmt::format("the list has {} variables, but the system has {}",
                                          printable(dimension), system_.variables.size()));
    }
    std::vector<ExactPoint> points;
    while (!text_.empty()) {
      if (take_filled_line(text_).starts_with(kOpening)) points.push_back(point());
    }
    if (number(count) != points.size()) {
      source_.fail(count, fmt::format("the list declares {} solutions, but has {}",
                                      printable(count), points.size()));
    }
    return points;
  }

 private:
  Rational number(std::string_view word) {
    if (!is_decimal(word)) {
      source_.fail(word,
                   fmt::format("expected a number such as -1.5E-03, found '{}'", printable(word)));
    }
    try {
      meter_.spend(500);
      return meter_.decimal(word);
    } catch (const LimitError& error) {
      source_.fail(word, error.what());
    }
  }

  std::size_t index_of(std::string_view name) const {
    for (const auto* names : {&system_.variables, &aliases_}) {
      const auto found = std::find(names->begin(), names->end(), name);
      if (found != names->end()) return static_cast<std::size_t>(found - names->begin());
    }
    source_.fail(name, fmt::format("'{}' is not a variable of the system", printable(name)));
  }

  ExactPoint point() {
    ExactPoint values(system_.variables.size());
    std::vector<bool> seen(values.size());
    std::string_view line;
    for (std::size_t k = 0; k < values.size(); ++k) {
      line = take_filled_line(text_);
      const std::size_t colon = line.find(':');
      if (colon == std::string_view::npos || line.starts_with("==")) {
        source_.fail(line, "this solution lacks a variable: expected 'name : re im'");
      }
      const std::size_t index = index_of(trim(line.substr(0, colon)));
      if (seen[index]) source_.fail(line, "this solution gives a variable twice");
      seen[index] = true;
      std::string_view parts = trim(line.substr(colon + 1));
      values[index].re = number(take_word(parts));
      values[index].im = number(take_word(parts));
      if (!parts.empty()) source_.fail(parts, "expected the end of the line after 'name : re im'");
    }
    if (!system_.projective()) values.insert(values.begin(), ExactComplex{1, 0});
    if (std::all_of(values.begin(), values.end(), is_zero)) {
      source_.fail(line, "all coordinates are zero, which is no projective point");
    }
    return values;
  }

  const Source& source_;
  const SparseSystem& system_;
  std::vector<std::string> aliases_ = phcpack_names(system_.variables);
  std::string_view text_ = find_list(source_);
  Meter meter_;
};

}  // namespace
}  // namespace detail

std::string phcpack_system(const System& system) { return phcpack_system(to_sparse(system)); }

std::string phcpack_system(const SparseSystem& system) {
  const Shape& shape = system.shape;
  const auto names = detail::phcpack_names(system.variables);
  std::string text = std::to_string(shape.n());
  if (system.projective()) text += fmt::format(" {}", names.size());
  // The format has no declarations, so zero terms fix the order of the variables.
  if (!detail::variables_appear_in_order(system)) {
    text += fmt::format("\n 0*{}", fmt::join(names, " + 0*"));
  }
  for (const Form& form : system.equations) {
    for (const Term& term : form) {
      std::string monomial;
      for (const Factor x : detail::named_factors(system, term.factors)) {
        monomial += "*" + names[x.variable];
        if (x.exponent > 1) monomial += fmt::format("^{}", x.exponent);
      }
      text += "\n " + detail::term(term.coefficient, monomial);
    }
    text += ';';
  }
  return text + '\n';
}

std::string phcpack_solutions(const SparseSystem& system,
                              const std::vector<std::vector<Coordinate>>& roots) {
  const auto names = detail::phcpack_names(system.variables);
  std::string text =
      fmt::format("\nTHE SOLUTIONS :\n{} {}\n{:=<75}\n", roots.size(), names.size(), "");
  for (std::size_t r = 0; r < roots.size(); ++r) {
    if (roots[r].size() != names.size()) {
      throw std::invalid_argument("a root needs one value for each variable");
    }
    text += fmt::format("solution {} :\nt : 1.0 0.0\nm : 1\nthe solution for t :\n", r + 1);
    for (std::size_t k = 0; k < names.size(); ++k) {
      text += fmt::format(" {} : {} {}\n", names[k], roots[r][k].re, roots[r][k].im);
    }
    // The format requires these estimates; phc fills them in when it validates the list.
    text += "== err :  0.000E+00 = rco :  1.000E+00 = res :  0.000E+00 ==\n";
  }
  return text;
}

std::vector<ExactPoint> parse_solutions(std::string_view bytes, const SparseSystem& system,
                                        const std::string& origin) {
  const detail::Source source(bytes, origin);
  return detail::ListReader(source, system).read();
}

}  // namespace smale17
