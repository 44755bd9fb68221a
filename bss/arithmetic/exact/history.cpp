#include "bss/arithmetic/exact/history.hpp"

#include <atomic>
#include <cmath>
#include <set>

#include "bss/arithmetic/exact/prover.hpp"

namespace bss::detail {
namespace {

/// A node's own ball has no more bits than fit into it with no allocation.
constexpr long kNodeBits = 128;
/// Longer rationals are left to Calcium, which computes only those that a tie depends on.
constexpr long kShortRational = 512;
/// A dyadic number with a larger exponent is not written out as a fraction.
constexpr long kLongestExponent = 1L << 26;
/// What is forgotten first, once half of the memory is spent.
constexpr std::uint16_t kLongFormula = 1000;
/// With the allocator's and the shared pointer's share.
constexpr std::size_t kNodeBytes = sizeof(Node) + 48;

std::atomic<std::uint64_t> nodes_made = 0;
constinit thread_local long nodes_alive = 0;

bool is_point_within(const Enclosure& x, long exponent) {
  arf_srcptr middle = arb_midref(x.get());
  return arb_is_exact(x.get()) != 0 &&
         (arf_is_zero(middle) != 0 ||
          (arf_cmpabs_2exp_si(middle, exponent) < 0 && arf_cmpabs_2exp_si(middle, -exponent) > 0));
}

bool is_short_rational(const Node& x) {
  return x.operation == Operation::constant &&
         static_cast<long>(fmpq_height_bits(x.value.get())) <= kShortRational;
}

/// False if the result is no rational, or is not known to be one.
bool fold(Operation operation, fmpq* result, const fmpq* a, const fmpq* b) {
  switch (operation) {
    case Operation::add:
      return fmpq_add(result, a, b), true;
    case Operation::sub:
      return fmpq_sub(result, a, b), true;
    case Operation::mul:
      return fmpq_mul(result, a, b), true;
    case Operation::div:
      return fmpq_div(result, a, b), true;
    case Operation::neg:
      return fmpq_neg(result, a), true;
    case Operation::max:
    case Operation::min:
      return fmpq_set(result, (fmpq_cmp(a, b) < 0) == (operation == Operation::max) ? b : a), true;
    case Operation::sqrt:
      if (fmpz_is_square(fmpq_numref(a)) == 0 || fmpz_is_square(fmpq_denref(a)) == 0) return false;
      fmpz_sqrt(fmpq_numref(result), fmpq_numref(a));
      fmpz_sqrt(fmpq_denref(result), fmpq_denref(a));
      return true;
    default:
      return false;
  }
}

double log2_of(const mag_struct* x) {
  if (mag_is_special(x) != 0) return mag_is_zero(x) != 0 ? -HUGE_VAL : HUGE_VAL;
  return fmpz_bits(MAG_EXPREF(x)) > 1000 ? fmpz_sgn(MAG_EXPREF(x)) * HUGE_VAL
                                         : fmpz_get_d(MAG_EXPREF(x));
}

}  // namespace

Node::Node(Operation operation, NodePointer first, NodePointer second, const Enclosure& around)
    : operation(operation), serial(++nodes_made), a(std::move(first)), b(std::move(second)) {
  constexpr std::string_view kAlgebraic = "q+-*/nrMm=";
  algebraic = kAlgebraic.find(static_cast<char>(operation)) != std::string_view::npos;
  if (a != nullptr) {
    const bool binary = a != b || operation == Operation::mul;
    algebraic = algebraic && a->algebraic && b->algebraic;
    terms = static_cast<std::uint16_t>(std::min(1 + a->terms + (binary ? b->terms : 0), 0xffff));
    const int own = operation == Operation::sqrt ? 1 : 0;
    roots = static_cast<std::uint8_t>(std::min(own + a->roots + (binary ? b->roots : 0), 0xff));
  }
  arb_set_round(ball.get(), around.get(), kNodeBits);
  ++nodes_alive;
}

// A chain of a million nodes must not be freed by recursion.
Node::~Node() {
  --nodes_alive;
  std::vector<NodePointer> last_owners;
  const auto release = [&](Node& node) {
    for (NodePointer* operand : {&node.a, &node.b}) {
      if (operand->use_count() == 1 && (*operand)->a != nullptr) {
        last_owners.push_back(std::move(*operand));
      }
      operand->reset();
    }
  };
  release(*this);
  while (!last_owners.empty()) {
    const NodePointer node = std::move(last_owners.back());
    last_owners.pop_back();
    release(*node);
  }
}

void apply(Operation operation, arb_ptr result, arb_srcptr a, arb_srcptr b, long bits) {
  switch (operation) {
    case Operation::add:
      return arb_add(result, a, b, bits);
    case Operation::sub:
      return arb_sub(result, a, b, bits);
    case Operation::mul:
      arb_mul(result, a, b, bits);
      // A lost radius that is squared again and again would get an exponent of any length.
      if (COEFF_IS_MPZ(MAG_EXP(arb_radref(result))) && arb_contains_zero(result) != 0 &&
          mag_cmp_2exp_si(arb_radref(result), 0) > 0) {
        arb_zero_pm_inf(result);
      }
      return;
    case Operation::div:
      return divide(result, a, b, bits);
    case Operation::neg:
      return arb_neg(result, a);
    case Operation::sqrt:
      if (arb_is_positive(a) != 0) return arb_sqrt(result, a, bits);  // which is faster
      return arb_is_finite(a) != 0 ? arb_sqrtpos(result, a, bits) : arb_indeterminate(result);
    case Operation::max:
    case Operation::min:
      if (arb_is_finite(a) == 0 || arb_is_finite(b) == 0) return arb_indeterminate(result);
      return (operation == Operation::max ? arb_max : arb_min)(result, a, b, bits);
    case Operation::pi:
      return arb_const_pi(result, bits);
    case Operation::exp:
      return arb_exp(result, a, bits);
    case Operation::log:
      return arb_log(result, a, bits);
    case Operation::cos:
      return arb_cos(result, a, bits);
    case Operation::sin:
      return arb_sin(result, a, bits);
    case Operation::atan2:
      return arb_atan2(result, a, b, bits);
    case Operation::same:
      return arb_set(result, a);
    default:
      const auto k = kSpecialOperations.find(static_cast<char>(operation));
      const auto oracle =
          static_cast<Instruction>(static_cast<std::size_t>(Instruction::gamma) + k);
      const Mpfr::Precision precision(bits);
      Enclosure x;
      arb_set(x.get(), a);
      return arb_set(result, Ball::special(oracle, x).get());
  }
}

NodePointer constant(const Fraction& value) {
  auto node = std::make_shared<Node>(Operation::constant, nullptr, nullptr, Enclosure());
  node->value = value;
  arb_set_fmpq(node->ball.get(), value.get(), kNodeBits);
  return node;
}

NodePointer joined(Operation operation, const NodePointer& a, const NodePointer& b) {
  Enclosure ball;
  apply(operation, ball.get(), a->ball.get(), b->ball.get(), kNodeBits);
  return std::make_shared<Node>(operation, a, b, ball);
}

NodePointer node_of_pi() {
  thread_local std::weak_ptr<Node> shared;
  NodePointer node = shared.lock();
  if (node == nullptr) {
    shared = node = std::make_shared<Node>(Operation::pi, nullptr, nullptr, Enclosure());
    arb_const_pi(node->ball.get(), kNodeBits);
  }
  return node;
}

const NodePointer& node_of(const ExactNumber& x) {
  if (x.history == nullptr && is_point_within(x.ball, kLongestExponent)) {
    Fraction value;
    arf_get_fmpq(value.get(), arb_midref(x.ball.get()));
    x.history = constant(value);
  } else if (x.history == nullptr) {
    x.history = std::make_shared<Node>(Operation::forgotten, nullptr, nullptr, x.ball);
  }
  while (x.history->operation == Operation::same) x.history = NodePointer(x.history->a);
  return x.history;
}

void record(Operation operation, ExactNumber& x, const ExactNumber& a, const ExactNumber& b) {
  if (is_point_within(x.ball, kShortRational)) return;
  const NodePointer& first = node_of(a);
  const NodePointer& second = node_of(b);
  if (Fraction value; is_short_rational(*first) && is_short_rational(*second) &&
                      fold(operation, value.get(), first->value.get(), second->value.get())) {
    arb_set_fmpq(x.ball.get(), value.get(), Prover::working_bits());
    x.history = constant(value);
    return;
  }
  const auto room = static_cast<long>(Prover::current_options().max_bytes / kNodeBytes);
  const bool is_long = std::max(first->terms, second->terms) > kLongFormula;
  x.history = nodes_alive > (is_long ? room / 2 : room)
                  ? std::make_shared<Node>(Operation::forgotten, nullptr, nullptr, x.ball)
                  : std::make_shared<Node>(operation, first, second, x.ball);
}

void identify(const NodePointer& a, const NodePointer& b) {
  const bool a_stays =
      (a->operation == Operation::constant) != (b->operation == Operation::constant)
          ? a->operation == Operation::constant
          : a->serial < b->serial;
  const NodePointer kept = a_stays ? a : b;
  const NodePointer changed = a_stays ? b : a;
  if (kept == changed) return;
  const bool rational = kept->operation == Operation::constant;
  changed->operation = rational ? Operation::constant : Operation::same;
  changed->a = changed->b = rational ? nullptr : kept;
  changed->value = kept->value;
  changed->algebraic = kept->algebraic;
  changed->terms = kept->terms;
  changed->roots = kept->roots;
  changed->ball = kept->ball;
  changed->bits = kept->bits;
  changed->process = 0;
}

bool same_history(const Node& a, const Node& b) {
  using Pair = std::pair<const Node*, const Node*>;
  std::set<Pair> seen;
  for (std::vector<Pair> open{{&a, &b}}; !open.empty();) {
    const auto [x, y] = open.back();
    open.pop_back();
    if (x == y || !seen.emplace(x, y).second) continue;
    if (x->operation != y->operation || x->operation == Operation::forgotten ||
        fmpq_equal(x->value.get(), y->value.get()) == 0 ||
        arb_overlaps(x->ball.get(), y->ball.get()) == 0) {
      return false;
    }
    if (x->a != nullptr)
      open.insert(open.end(), {{x->a.get(), y->a.get()}, {x->b.get(), y->b.get()}});
  }
  return true;
}

std::vector<Node*> ancestors(Node& root, const std::function<bool(const Node&)>& known) {
  std::vector<Node*> found;
  const auto add = [&](Node* node) {
    if (node->index < found.size() && found[node->index] == node) return;
    node->index = static_cast<std::uint32_t>(found.size());
    found.push_back(node);
  };
  add(&root);
  for (std::size_t k = 0; k < found.size(); ++k) {  // NOLINT(modernize-loop-convert): it grows
    if (found[k]->a == nullptr || known(*found[k])) continue;
    add(found[k]->a.get());
    add(found[k]->b.get());
  }
  std::sort(found.begin(), found.end(), [](Node* x, Node* y) { return x->serial < y->serial; });
  for (std::size_t k = 0; k < found.size(); ++k) found[k]->index = static_cast<std::uint32_t>(k);
  return found;
}

Recomputed recompute(Node& root, long bits, const std::function<void()>& poll) {
  const auto known = [bits](const Node& node) { return node.bits >= bits; };
  const std::vector<Node*> nodes = ancestors(root, known);
  // A ball is freed after its last use. It stays in its node if something else holds that, since a
  // later question is likely to start from there.
  std::vector<std::uint32_t> uses(nodes.size());
  for (const Node* node : nodes) {
    if (node->a == nullptr || known(*node)) continue;
    ++uses[node->a->index];
    ++uses[node->b->index];
  }
  std::vector<std::uint32_t> left = uses;
  std::vector<Enclosure> balls(nodes.size());
  std::vector<bool> complete(nodes.size(), true);
  const auto keep = [&](Node& node) {
    if (!complete[node.index] || known(node)) return;
    node.ball = balls[node.index];
    node.bits = bits;
  };
  constexpr long kMostKeptBits = 1L << 13;
  const std::size_t between_polls = steps_between_polls(bits);
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    if (k % between_polls == 0) poll();
    const Node& node = *nodes[k];
    if (known(node) || node.operation == Operation::forgotten) {
      balls[k] = node.ball;
      complete[k] = known(node);
    } else if (node.operation == Operation::constant) {
      arb_set_fmpq(balls[k].get(), node.value.get(), bits);
    } else if (node.operation == Operation::pi) {
      arb_const_pi(balls[k].get(), bits);
    } else {
      apply(node.operation, balls[k].get(), balls[node.a->index].get(), balls[node.b->index].get(),
            bits);
      for (const NodePointer* operand : {&node.a, &node.b}) {
        const std::uint32_t j = (*operand)->index;
        complete[k] = complete[k] && complete[j];
        if (--left[j] > 0) continue;
        if (bits <= kMostKeptBits && operand->use_count() > uses[j]) keep(**operand);
        balls[j] = {};
      }
    }
  }
  keep(root);
  if (!is_as_narrow(root.ball, balls.back())) root.ball = balls.back();
  return {nodes.size(), complete.back()};
}

bool is_as_narrow(const Enclosure& x, const Enclosure& bound) {
  return arb_is_finite(x.get()) != 0 && mag_cmp(arb_radref(x.get()), arb_radref(bound.get())) <= 0;
}

Enclosure tolerance(const Enclosure& x, long bits) {
  Enclosure bound;
  arb_get_mag_lower(arb_radref(bound.get()), x.get());
  arb_mul_2exp_si(bound.get(), bound.get(), -bits);
  return bound;
}

double bits_lacking(const Enclosure& x, const Enclosure& bound) {
  Enclosure ratio = x;
  mag_div(arb_radref(ratio.get()), arb_radref(x.get()), arb_radref(bound.get()));
  return log2_radius(ratio);
}

double log2_radius(const Enclosure& x) {
  return arb_is_finite(x.get()) != 0 ? log2_of(arb_radref(x.get())) : HUGE_VAL;
}

double log2_most(const Enclosure& x) {
  Enclosure bound;
  arb_get_mag(arb_radref(bound.get()), x.get());
  return log2_radius(bound);
}

}  // namespace bss::detail
