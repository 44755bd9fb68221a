// A tie such as (x + 1) − 1 = x holds whatever x is, so Calcium need not see the history of x.
//
// The last steps of a number are a function F of some older numbers, made of the five operations
// and algebraic constants. Each older number gets a stand-in beside it, r·exp(√p) with r rational
// and a prime p of its own. Balls show that F is analytic on a box that holds both points. By the
// Lindemann–Weierstrass theorem the stand-ins are algebraically independent. So if the algebraic
// function F is zero at them, it is zero on the whole box.
#include "bss/arithmetic/exact/decide.hpp"

#include <map>

namespace bss::detail {
namespace {

constexpr std::array kStandInPrimes{2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53};
constexpr std::size_t kMostLastSteps = 400;
/// A stand-in agrees with its number on these bits. Many more then tell whether F seems zero.
constexpr long kStandInBits = 60;
constexpr long kBoxBits = 128;
constexpr long kTrialBits = 512;

/// It is given to Calcium as it is. Each root may double its degree.
bool is_plain(const Node& node) { return node.algebraic && node.terms <= 32 && node.roots <= 3; }

bool is_analytic_step(const Node& node) {
  switch (node.operation) {
    case Operation::add:
    case Operation::sub:
    case Operation::mul:
    case Operation::div:
    case Operation::neg:
    case Operation::same:
      return true;
    case Operation::sqrt:
      return arb_is_positive(node.a->ball.get()) != 0;
    default:
      return false;
  }
}

/// Its ball is a side of the box: it holds the ball of `node` too.
NodePointer stand_in(const Node& node, int prime) {
  Fraction value;
  fmpq_set_si(value.get(), prime, 1);
  const NodePointer p = constant(value);
  const NodePointer root = joined(Operation::sqrt, p, p);
  const NodePointer power = joined(Operation::exp, root, root);
  Enclosure ratio;
  divide(ratio.get(), node.ball.get(), power->ball.get(), kStandInBits);
  arf_ptr r = arb_midref(ratio.get());
  constexpr long kLargest = 1L << 16;
  if (arb_is_finite(ratio.get()) == 0 || arf_cmpabs_2exp_si(r, kLargest) > 0) return nullptr;
  if (arf_cmpabs_2exp_si(r, -kLargest) < 0) arf_set_si_2exp_si(r, 1, -kBoxBits);
  arf_get_fmpq(value.get(), r);
  NodePointer product = joined(Operation::mul, constant(value), power);
  arb_union(product->ball.get(), product->ball.get(), node.ball.get(), kBoxBits);
  return product;
}

/// The last steps of a number, and the older numbers that they start from.
class Cut {
 public:
  explicit Cut(const NodePointer& root) { reach(root); }
  std::size_t size() const { return steps_.size(); }
  bool is_whole() const { return starts_.empty(); }

  /// Takes in the newest step before it. False if there is none.
  bool deepen() {
    for (auto start = starts_.rbegin(); start != starts_.rend(); ++start) {
      const NodePointer node = start->second;
      if (!is_analytic_step(*node)) continue;
      starts_.erase(node->serial);
      steps_.emplace(node->serial, node);
      reach(node->a);
      reach(node->b);
      return true;
    }
    return false;
  }

  /// F at the stand-ins. Null unless F is analytic on the box.
  NodePointer general() const {
    if (starts_.size() > kStandInPrimes.size()) return nullptr;
    std::map<const Node*, NodePointer> copies;
    for (const auto& [serial, node] : starts_) {
      NodePointer copy = stand_in(*node, kStandInPrimes[copies.size()]);
      if (copy == nullptr) return nullptr;
      copies[node.get()] = std::move(copy);
    }
    const auto copy_of = [&](const NodePointer& x) {
      return is_plain(*x) ? x : copies.at(x.get());
    };
    NodePointer last;
    for (const auto& [serial, node] : steps_) {
      last = copies[node.get()] = joined(node->operation, copy_of(node->a), copy_of(node->b));
      if (arb_is_finite(last->ball.get()) == 0 || !is_analytic_step(*last)) return nullptr;
    }
    return last;
  }

 private:
  void reach(const NodePointer& node) {
    if (!is_plain(*node) && !steps_.contains(node->serial)) starts_.emplace(node->serial, node);
  }

  std::map<std::uint64_t, NodePointer> steps_, starts_;
};

}  // namespace

NodePointer with_stand_ins(const NodePointer& root, const std::function<void()>& poll) {
  Cut cut(root);
  for (std::size_t next = 1; cut.size() < kMostLastSteps && cut.deepen() && !cut.is_whole();) {
    if (cut.size() < next) continue;
    next += 1 + next / 16;
    NodePointer general = cut.general();
    if (general == nullptr) continue;
    recompute(*general, kTrialBits, poll);
    if (arb_contains_zero(general->ball.get()) != 0) return general;
  }
  return nullptr;
}

}  // namespace bss::detail
