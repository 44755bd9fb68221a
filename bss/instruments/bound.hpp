// An expression such as "2*n**3/3 + n*log2(n)". It is parsed, and never run as code. Nothing in it
// is rounded: it is rational, or else a number of the machine with infinite precision.
#pragma once

#include "bss/instruments/bound/expression.hpp"
#include "bss/instruments/prove.hpp"
#include "bss/instruments/sampling.hpp"

namespace bss::detail {

inline constexpr std::size_t kLongestBound = 1000;

/// False if something stayed open within a small budget.
inline bool decided(const std::function<void()>& work) {
  try {
    run_until_proved(work, {.max_bits = 1L << 17, .max_seconds = 2, .unwinds = true});
    return true;
  } catch (const NotProved&) {
    return false;
  }
}

class Bound {
 public:
  /// Throws std::invalid_argument, whose message begins with `role`.
  Bound(const std::string& text, std::vector<std::string> names, std::string role = "the bound")
      : role_(std::move(role)), names_(std::move(names)) {
    if (text.size() > kLongestBound) {
      throw std::invalid_argument(role_ + " may have " + std::to_string(kLongestBound) +
                                  " characters at most");
    }
    constexpr const char* kSpace = " \t\r\n";
    text_ = text.substr(0, text.find_last_not_of(kSpace) + 1);
    text_.erase(0, text_.find_first_not_of(kSpace));
    try {
      root_ = std::make_shared<const Expression>(parse_expression(text_, names_, used_));
    } catch (const std::invalid_argument& error) {
      refuse(error.what());
    }
  }

  /// Its value where the names have given ones.
  struct Value {
    /// −1, 0 or 1, as x is below it, equal or above. Nothing if that could not be decided.
    std::optional<int> side_of(const mpq_class& x) const {
      if (rational) return std::clamp(cmp(x, *rational), -1, 1);
      if (std::isnan(near)) return std::nullopt;
      const Enclosure given = Ball::from_rational(x.get_mpq_t());
      if (arb_overlaps(given.get(), ball.get()) == 0)
        return arb_lt(given.get(), ball.get()) != 0 ? -1 : 1;
      int side = 0;
      const bool known = decided([&] {
        const ExactNumber bound = value_of(*root, values).exact();
        const ExactNumber count = Exact::from_rational(x.get_mpq_t());
        side = Exact::less(count, bound) ? -1 : static_cast<int>(Exact::less(bound, count));
      });
      return known ? std::optional(side) : std::nullopt;
    }

    double near = 0;  ///< NaN if a floor in it could not be decided.
    std::optional<mpq_class> rational;
    Enclosure ball;
    std::shared_ptr<const Expression> root;
    std::vector<mpq_class> values;
  };
  /// Throws std::invalid_argument if it has none.
  Value at(const std::vector<mpq_class>& values) const {
    const Mpfr::Precision precision(128);
    Value value{NAN, std::nullopt, {}, root_, values};
    try {
      decided([&] {
        const BoundNumber x = value_of(*root_, values);
        value.rational = x.rational;
        if (!x.rational) {  // shifted, so that a bound which is zero needs no proof of that
          const ExactNumber shifted = Exact::add(x.irrational, Exact::pi());
          value.ball = Ball::sub(Exact::enclose(shifted, 30), Ball::pi());
        }
        constexpr double kHuge = 1e300;
        value.near = std::clamp(
            x.rational ? nearest_double(*x.rational) : Ball::to_double(value.ball), -kHuge, kHuge);
      });
    } catch (const Fault& fault) {
      std::string where;
      for (const std::size_t k : used_) {
        Size one;
        one.parts = {values[k]};
        where += (where.empty() ? "at " : "") + names_[k] + " = " + to_string(one) + ", ";
      }
      refuse(where + fault.what());
    }
    return value;
  }

  /// Whether the name of that index occurs.
  bool uses(std::size_t name) const { return used_.contains(name); }
  const std::string& text() const { return text_; }

 private:
  [[noreturn]] void refuse(const std::string& cause) const {
    throw std::invalid_argument(role_ + " '" + text_ + "': " + cause);
  }

  std::string text_, role_;
  std::vector<std::string> names_;
  std::set<std::size_t> used_;
  std::shared_ptr<const Expression> root_;
};

}  // namespace bss::detail
