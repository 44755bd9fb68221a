#include "bss/machine/cell.hpp"

#include "bss/arithmetic/carrying.hpp"
#include "bss/arithmetic/exact/prover.hpp"
#include "bss/arithmetic/ranged.hpp"
#include "bss/arithmetic/rational.hpp"
#include "bss/arithmetic/shadow.hpp"
#include "bss/arithmetic/spectrum.hpp"
#include "bss/machine/chosen.hpp"

namespace bss::detail {

using Shadowed = Carrying<Mpfr, Shadow>;

struct Box {
  std::variant<Rational::Register, ExactNumber, Shadowed::Register, RangedNumber> content;
};

namespace {

template <class R>
const R* boxed(const Cell& x) {
  const auto* box = std::get_if<std::shared_ptr<const Box>>(&x);
  return box != nullptr ? std::get_if<R>(&(*box)->content) : nullptr;
}

CellSize size_of_fraction(const Rational::Register& x) {
  const auto above = static_cast<long>(mpz_sizeinbase(mpq_numref(x.backend().data()), 2));
  const auto below = static_cast<long>(mpz_sizeinbase(mpq_denref(x.backend().data()), 2));
  return {std::max(above, below), above - below};
}

[[noreturn]] void too_long() {
  throw Overflow("overflow: an exact number would have more than " +
                 std::to_string(kLongestRegister) + " bits");
}

template <class R>
Cell packed(R&& x) {
  if constexpr (std::same_as<R, Rational::Register>) {
    if (size_of_fraction(x).length > kLongestRegister) too_long();
  }
  return std::make_shared<const Box>(Box{std::forward<R>(x)});
}

/// The Float of a rounded cell. That of a double is made here.
class FloatIn : Pinned {
 public:
  explicit FloatIn(const Cell& x) : value_(std::get_if<Float>(&x)) {
    if (value_ != nullptr) return;
    if (const auto* hardware = std::get_if<double>(&x)) {
      value_ = &own_.emplace(53);
      mpfr_set_d(own_->get(), *hardware + 0.0, MPFR_RNDN);
    } else if (const auto* shadowed = boxed<Shadowed::Register>(x)) {
      value_ = &shadowed->value;
    } else if (const auto* ranged = boxed<RangedNumber>(x)) {
      value_ = &own_.emplace(53);
      mpfr_set_d(own_->get(), ranged->example, MPFR_RNDN);
      if (running != nullptr) running->evidence.steered = true;  // its digits may steer the run
    }
  }
  const Float& operator*() const { return *value_; }

 private:
  const Float* value_;
  std::optional<Float> own_;
};

/// use(A()), for the arithmetic A of registers that are boxed.
template <class Use>
auto with_boxed(Registers registers, Use use) {
  if (registers == Registers::exact) return use(Exact());
  if (registers == Registers::ranged) return use(Ranged());
  return registers == Registers::rational ? use(Rational()) : use(Shadowed());
}

template <class T, class Function>
auto each_of(const std::vector<T>& all, Function function) {
  std::vector<std::decay_t<std::invoke_result_t<Function, const T&>>> results;
  std::transform(all.begin(), all.end(), std::back_inserter(results), function);
  return results;
}

}  // namespace

Cell load_cell(Registers registers, const Given& given) {
  if (registers == Registers::rounded) return in_place([&] { return Mpfr::load(given); });
  if (registers != Registers::shadowed && given.form == Given::Form::rational && given.k != 0) {
    if (std::abs(given.k) > kLongestRegister) too_long();
    Rational::Register scaled;
    (given.k < 0 ? mpq_div_2exp : mpq_mul_2exp)(scaled.backend().data(), given.q,
                                                std::abs(given.k));
    return load_cell(registers, {given.form, 0, 0, scaled.backend().data()});
  }
  return with_boxed(registers, [&]<class A>(A) { return packed(load_given<A>(given)); });
}

Cell cell_of(RangedNumber x) { return packed(RangedNumber(x)); }

Cell as_rounded_input(const Cell& x, const MpfrFormat& format, bool is_new) {
  const Mpfr::Precision precision(format);
  return ranged_in(x) != nullptr ? cell_of(TreePath::current().as_input(*ranged_in(x), is_new)) : x;
}

Cell execute_cells(Registers registers, Instruction instruction, const Cell& a, const Cell& b,
                   const Cell& c) {
  if (registers == Registers::rounded) {
    return in_place(
        [&] { return execute<Mpfr>(instruction, *FloatIn(a), *FloatIn(b), *FloatIn(c)); });
  }
  return with_boxed(registers, [&]<class A>(A) {
    using R = typename A::Register;
    return packed(execute<A>(instruction, *boxed<R>(a), *boxed<R>(b), *boxed<R>(c)));
  });
}

std::vector<Cell> spectrum_of_cells(Registers registers, const SpectralProblem& problem,
                                    const std::vector<Cell>& parts) {
  if (registers == Registers::rational) throw Fault("rational arithmetic has no eigenvalues");
  if (registers == Registers::ranged) {
    RangedNumber unknown{kUnknownTerm, 1};
    for (const Cell& x : parts)
      TreePath::current().execute(Instruction::max, unknown, *ranged_in(x));
    const std::size_t left = problem.oracle == Instruction::svd ? problem.vectors : 0;
    const std::size_t right = std::min(problem.vectors, problem.columns);
    return std::vector(2 * (problem.columns * (1 + right) + problem.rows * left), cell_of(unknown));
  }
  if (registers == Registers::exact) {
    const auto operands = each_of(parts, [](const Cell& x) { return *exact_in(x); });
    const auto balls =
        enclosed_spectrum(problem, each_of(operands, Exact::ball), Prover::working_bits());
    return each_of(Exact::answers(operands, balls),
                   [](ExactNumber x) { return packed(std::move(x)); });
  }
  const std::vector<Float> values = rounded_spectrum(
      problem, each_of(parts, [](const Cell& x) { return Ball::around(*FloatIn(x), {}); }));
  if (registers == Registers::rounded) return {values.begin(), values.end()};
  const auto shadows = each_of(parts, shadow_in);
  const Shadow* worst = *std::max_element(shadows.begin(), shadows.end(),
                                          [](auto* a, auto* b) { return a->error < b->error; });
  const auto exact = enclosed_spectrum(problem, each_of(shadows, [](auto* x) { return x->exact; }),
                                       Shadow::setting.ball_bits);
  return each_of(values, [&, ball = exact.begin()](const Float& x) mutable {
    Shadow shadow{*ball++};
    shadow.weigh(x, *worst);
    return packed(Shadowed::Register{x, shadow});
  });
}

bool less_cells(Registers registers, const Cell& a, const Cell& b) {
  if (registers == Registers::rounded) return Mpfr::less(*FloatIn(a), *FloatIn(b));
  return with_boxed(registers, [&]<class A>(A) {
    return A::less(*boxed<typename A::Register>(a), *boxed<typename A::Register>(b));
  });
}

long read_cell(const Cell& x, mpq_ptr q) {
  if (const auto* fraction = boxed<Rational::Register>(x)) {
    mpq_set(q, fraction->backend().data());
  } else if (const auto* exact = exact_in(x)) {
    Exact::to_rational(*exact, q);
  } else {
    if (sentinel_in(x) != 0) throw Fault("an infinity or a NaN has no exact value");
    const FloatIn rounded(x);
    mpq_set_ui(q, 0, 1);
    if (!mpfr_zero_p((*rounded).get())) return mpfr_get_z_2exp(mpq_numref(q), (*rounded).get());
  }
  return 0;
}

double cell_to_double(const Cell& x) {
  if (const auto* fraction = boxed<Rational::Register>(x)) return Rational::to_double(*fraction);
  if (const auto* exact = exact_in(x)) return Exact::to_double(*exact);
  if (const auto* ranged = boxed<RangedNumber>(x)) return ranged->example;
  return Mpfr::to_double(*FloatIn(x)) + 0.0;
}

void write_cell(std::ostream& out, const Cell& x, bool briefly) {
  constexpr long kShortFraction = 128;
  if (const auto* exact = exact_in(x)) {
    out << *exact;
  } else if (const auto* fraction = boxed<Rational::Register>(x); fraction == nullptr) {
    const FloatIn rounded(x);
    out << (mpfr_zero_p((*rounded).get()) ? Float() : *rounded);
  } else if (briefly && size_of_fraction(*fraction).length > kShortFraction) {
    const Mpfr::Precision precision(64);
    out << "about " << Mpfr::from_rational(fraction->backend().data());
  } else {
    out << *fraction;
  }
}

CellSize size_of(const Cell& x) {
  if (boxed<RangedNumber>(x) != nullptr) return {};
  if (const auto* fraction = boxed<Rational::Register>(x)) return size_of_fraction(*fraction);
  if (const auto* exact = exact_in(x)) {
    // A wide ball says nothing of its number, and the floor's first comparison will ask for bits.
    arb_srcptr ball = Exact::ball(*exact).get();
    const bool wide = arb_is_finite(ball) == 0 || arb_contains_zero(ball) != 0;
    return {arb_bits(ball), wide ? 0 : arf_abs_bound_lt_2exp_si(arb_midref(ball))};
  }
  const FloatIn rounded(x);
  mpfr_srcptr value = (*rounded).get();
  return {mpfr_get_prec(value), mpfr_regular_p(value) ? mpfr_get_exp(value) : 0};
}

const ExactNumber* exact_in(const Cell& x) { return boxed<ExactNumber>(x); }

const RangedNumber* ranged_in(const Cell& x) { return boxed<RangedNumber>(x); }

const Shadow* shadow_in(const Cell& x) {
  const auto* shadowed = boxed<Shadowed::Register>(x);
  return shadowed != nullptr ? &shadowed->carried : nullptr;
}

}  // namespace bss::detail
