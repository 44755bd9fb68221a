#include "python/core/shadow_format.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "bss/arithmetic/ball.hpp"
#include "python/core/machine.hpp"

namespace smale17::python {
namespace {

using bss::Enclosure;

struct Shadow {
  Enclosure exact;
  double lost = 0;
  Loss loss{-std::numeric_limits<double>::infinity(), {}};
};

const Shadow& shadow(const Register& x) { return x.content<Shadow>(); }

/// log₂ of the least magnitude in a ball that does not hold zero.
double log2_of(arb_srcptr x) {
  mag_t least;
  mag_init(least);
  arb_get_mag_lower(least, x);
  const double result = std::log2(MAG_MAN(least)) - MAG_BITS + fmpz_get_d(MAG_EXPREF(least));
  mag_clear(least);
  return result;
}

class ShadowFormat final : public Format {
 public:
  ShadowFormat(std::unique_ptr<Format> rounded, long bits, long ball_bits)
      : rounded_(std::move(rounded)), bits_(static_cast<double>(bits)), ball_bits_(ball_bits) {}

  std::string name() const override { return rounded_->name(); }
  void begin_turn() override { rounded_->begin_turn(); }

  Register from_integer(long k) override {
    return joined(rounded_->from_integer(k), nullptr, [k](arb_ptr x, slong) { arb_set_si(x, k); });
  }
  Register from_rational(mpq_srcptr q, long exponent) override {
    return joined(rounded_->from_rational(q, exponent), nullptr, [&](arb_ptr x, slong bits) {
      const bss::Mpfr::Precision precision(bits);
      arb_mul_2exp_si(x, bss::Ball::from_rational(q).get(), exponent);
    });
  }
  Register pi() override { return joined(rounded_->pi(), nullptr, arb_const_pi); }

  Register add(In a, In b) override {
    return joined(rounded_->add(a, b), by_error(a, b), arb_add, ball(a), ball(b));
  }
  Register sub(In a, In b) override {
    return joined(rounded_->sub(a, b), by_error(a, b), arb_sub, ball(a), ball(b));
  }
  Register neg(In a) override { return joined(rounded_->neg(a), &a, arb_neg_round, ball(a)); }
  Register mul(In a, In b) override {
    return joined(rounded_->mul(a, b), by_loss(a, b), arb_mul, ball(a), ball(b));
  }
  Register div(In a, In b) override {
    const auto divide = [&](arb_ptr x, slong bits) {
      bss::detail::divide(x, ball(a), ball(b), bits);
    };
    return joined(rounded_->div(a, b), by_loss(a, b), divide);
  }
  Register sqrt(In a) override { return joined(rounded_->sqrt(a), &a, arb_sqrtpos, ball(a)); }
  bool less(In a, In b) override { return rounded_->less(a, b); }
  Register max(In a, In b) override {
    In larger = less(a, b) ? b : a;
    return joined(larger, &larger, arb_max, ball(a), ball(b));
  }

  Register oracle(Oracle function, In x) override {
    constexpr std::array kFunctions{arb_exp, arb_log, arb_cos, arb_sin};
    return joined(rounded_->oracle(function, x), &x, kFunctions[static_cast<std::size_t>(function)],
                  ball(x));
  }
  Register argument(In x, In y) override {
    return joined(rounded_->argument(x, y), by_loss(x, y), arb_atan2, ball(y), ball(x));
  }
  Parts complex_oracle(Oracle function, In x, In y) override {
    constexpr std::array kFunctions{acb_exp, acb_log, acb_cos, acb_sin};
    return joined(rounded_->complex_oracle(function, x, y), by_error(x, y), [&](acb_ptr z) {
      acb_set_arb_arb(z, ball(x), ball(y));
      kFunctions[static_cast<std::size_t>(function)](z, z, ball_bits_);
    });
  }
  Parts root_of_unity(long k, long n) override {
    return joined(rounded_->root_of_unity(k, n), nullptr, [&](acb_ptr z) {
      acb_set_si(z, 2 * k);
      acb_div_si(z, z, n, ball_bits_);
      acb_exp_pi_i(z, z, ball_bits_);
    });
  }

  long read_out(In x, mpq_ptr q) override { return rounded_->read_out(x, q); }
  std::string digits(In x) override { return rounded_->digits(x); }
  long length(In /*x*/) override { return ball_bits_; }
  long magnitude(In x) override { return rounded_->magnitude(x); }

 private:
  static arb_srcptr ball(In x) { return shadow(x).exact.get(); }
  static const Register* by_error(In a, In b) {
    return shadow(a).loss.error >= shadow(b).loss.error ? &a : &b;
  }
  static const Register* by_loss(In a, In b) { return shadow(a).lost >= shadow(b).lost ? &a : &b; }

  /// `result` with the shadow `function(exact, arguments…, bits)`. `source` may be null.
  template <class Function, class... Arguments>
  Register joined(Register result, const Register* source, Function function,
                  Arguments... arguments) {
    Shadow made;
    function(made.exact.get(), arguments..., ball_bits_);
    weigh(result.value, made);
    const Register zero;
    blame(shadow(source != nullptr ? *source : zero), made);
    result.box = std::make_shared<const Shadow>(std::move(made));
    return result;
  }

  template <class Function>
  Parts joined(Parts result, const Register* source, Function function) {
    acb_t z;
    acb_init(z);
    function(z);
    Parts both{joined(std::move(result[0]), source, arb_set_round, acb_realref(z)),
               joined(std::move(result[1]), source, arb_set_round, acb_imagref(z))};
    acb_clear(z);
    return both;
  }

  /// Only an error that the ball proves is counted.
  void weigh(const bss::Float& rounded, Shadow& x) const {
    Enclosure error;
    arf_set_mpfr(arb_midref(error.get()), rounded.get());
    arb_sub(error.get(), error.get(), x.exact.get(), 64);
    if (arb_is_nonzero(error.get()) == 0) return;
    x.loss.error = log2_of(error.get());
    x.lost = arb_is_nonzero(x.exact.get()) == 0
                 ? bits_
                 : std::clamp(bits_ + x.loss.error - log2_of(x.exact.get()), 0.0, bits_);
  }

  /// Where an operation wins bits back, every line's share shrinks alike.
  static void blame(const Shadow& source, Shadow& x) {
    if (x.lost == 0) return;
    auto& shares = x.loss.by_site = source.loss.by_site;
    if (x.lost <= source.lost) {
      for (auto& share : shares) share.second *= x.lost / source.lost;
      return;
    }
    const Site* here = Turn::current().site();
    auto share = std::find_if(shares.begin(), shares.end(),
                              [here](const auto& other) { return other.first == here; });
    if (share == shares.end()) share = shares.emplace(share, here, 0);
    share->second += x.lost - source.lost;
  }

  std::unique_ptr<Format> rounded_;
  double bits_;
  long ball_bits_;
};

}  // namespace

std::unique_ptr<Format> shadow_format(std::unique_ptr<Format> rounded, long bits, long ball_bits) {
  return std::make_unique<ShadowFormat>(std::move(rounded), bits, ball_bits);
}

Loss loss_of(const Register& x) { return shadow(x).loss; }

}  // namespace smale17::python
