#include "bss/instruments/cost/measure.hpp"

#include <cmath>
#include <sstream>
#include <stdexcept>

#include "bss/core/decimal.hpp"

namespace bss {
namespace {

std::uint64_t count_in(const Ledger::Row& row, const std::string& name) {
  if (name == "total") return row.counts.total();
  if (name == "flops") return row.counts.flops();
  if (name == "nonscalar") return row.counts.nonscalar();
  for (const Kind kind : kOperations) {
    if (bss::name(kind) == name) return row.counts[kind];
  }
  if (const auto oracle = oracle_named(name))
    return row.calls.empty() ? 0 : row.calls[oracle_index(*oracle)];
  throw std::invalid_argument(
      "'" + name +
      "' is no measure. There are add, mul, div, sqrt, compare, total, flops, "
      "nonscalar, depth, and the oracles, such as exp");
}

}  // namespace

mpq_class Measure::of(const Ledger& ledger) const {
  if (weights.empty()) throw std::invalid_argument("a measure needs one name or more");
  const std::optional<Phase> only = phase ? std::optional(Phase(*phase)) : std::nullopt;
  mpq_class sum;
  for (const auto& [name, weight] : weights) {
    if (!std::isfinite(weight) || weight < 0) {
      throw std::invalid_argument("the weight of " + name + " is not a number from 0 on");
    }
    if (name == "depth" && phase) {
      throw std::invalid_argument(
          "a chain of operations runs through phases, so no phase has a depth");
    }
    unsigned long count = name == "depth" ? ledger.depth() : count_in({}, name);
    for (const Ledger::Row& row : ledger.rows()) {
      if (name != "depth" && (!only || row.phase == *only)) count += count_in(row, name);
    }
    sum += weight == 1 ? mpq_class(count) : count * detail::decimal_of(weight);
  }
  return sum;
}

std::string Measure::name() const {
  std::ostringstream text;
  for (const auto& [name, weight] : weights) {
    if (text.tellp() > 0) text << " + ";
    if (weight != 1) text << weight << '*';
    text << (name == "total" ? "operations" : name);
  }
  return text.str() + (phase ? " in phase " + *phase : "");
}

}  // namespace bss
