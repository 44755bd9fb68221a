// How an exact number was made: a graph of operations, which can be computed again with more bits.
#pragma once

#include <vector>

#include "bss/arithmetic/exact.hpp"

namespace bss::detail {

/// The letters are those that calcium.c reads.
enum class Operation : char {
  constant = 'q',
  pi = 'p',
  add = '+',
  sub = '-',
  mul = '*',
  div = '/',
  neg = 'n',
  sqrt = 'r',
  max = 'M',
  min = 'm',
  exp = 'e',
  log = 'l',
  cos = 'c',
  sin = 's',
  atan2 = 'a',
  gamma = 'g',
  lgamma = 'G',
  erf = 'E',
  erfc = 'C',
  same = '=',       ///< As an older node, to which it was proved equal.
  forgotten = '.',  ///< Only its ball is known.
  // Steps of a run that make no node.
  compare = '<',
  floor = 'f',
  read = 'R',
};

/// These are Instruction::gamma and the three after it.
inline constexpr std::string_view kSpecialOperations = "gGEC";

using Fraction = Owned<fmpq>;
using NodePointer = std::shared_ptr<Node>;

struct Node : Pinned {
  Node(Operation operation, NodePointer first, NodePointer second, const Enclosure& around);
  ~Node();

  Operation operation;
  bool algebraic;           ///< Whether no π, oracle or forgotten number is behind it.
  std::uint8_t roots = 0;   ///< The square roots among its terms.
  std::uint16_t terms = 1;  ///< The length of its formula written out, as far as this type counts.
  std::uint32_t index = 0;  ///< In the last list that `ancestors` made.
  std::uint32_t process = 0, slot = 0;  ///< Where Calcium has it.
  std::uint64_t serial;                 ///< Larger than those of its operands.
  long bits = 0;                        ///< At which `ball` was last computed from the leaves.
  NodePointer a, b;                     ///< The same node twice, for one operand.
  Enclosure ball;
  Fraction value;  ///< Of a constant.
};

/// One operation on balls. The caller knows that the real machine does not fault in it.
void apply(Operation operation, arb_ptr result, arb_srcptr a, arb_srcptr b, long bits);

NodePointer constant(const Fraction& value);
NodePointer joined(Operation operation, const NodePointer& a, const NodePointer& b);
NodePointer node_of_pi();
const NodePointer& node_of(const ExactNumber& x);

/// Gives x, whose ball is that of the operation on a and b, its history. Short rationals are
/// computed at once. Past the budget of memory, the history is forgotten.
void record(Operation operation, ExactNumber& x, const ExactNumber& a, const ExactNumber& b);

/// Notes that two nodes are equal, so that the newer needs no history of its own.
void identify(const NodePointer& a, const NodePointer& b);

/// Whether the same operations on the same constants made both.
bool same_history(const Node& a, const Node& b);

/// `root` and what it was made from, operands first. The operands of a node that is `known` are
/// left out.
std::vector<Node*> ancestors(Node& root, const std::function<bool(const Node&)>& known);

struct Recomputed {
  std::size_t nodes = 0;
  bool complete = true;  ///< Whether nothing was forgotten, so that more bits would help.
};

/// Narrows the ball of `root` by computing it with `bits` bits. Calls `poll` now and then.
Recomputed recompute(Node& root, long bits, const std::function<void()>& poll);

/// Whether x is finite, with a radius of at most that of `bound`. This is exact for any exponent.
bool is_as_narrow(const Enclosure& x, const Enclosure& bound);
/// A ball whose radius is 2^−bits of the least modulus in x, or a little less.
Enclosure tolerance(const Enclosure& x, long bits);

// Estimates, which choose the next try or go into a message. A double cannot hold every exponent,
// so nothing is proved by them.
/// log₂ of the radius of x over that of `bound`.
double bits_lacking(const Enclosure& x, const Enclosure& bound);
/// log₂ of the radius, and of the largest modulus in the ball, rounded up.
double log2_radius(const Enclosure& x);
double log2_most(const Enclosure& x);

}  // namespace bss::detail
