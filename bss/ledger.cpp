#include "bss/ledger.hpp"

#include <algorithm>
#include <mutex>

namespace bss {
namespace {

using detail::this_thread;

struct Registry {
  std::mutex mutex;
  std::vector<std::string> names{"other"};
};

Registry& registry() {
  static Registry instance;
  return instance;
}

/// Books the pending operations, and returns the ledger that they went to.
Ledger& book() {
  thread_local Ledger own;
  Ledger& account = this_thread.account != nullptr ? *this_thread.account : own;
  account.add(this_thread.phase, std::exchange(this_thread.pending, {}));
  return account;
}

Phase switch_to(Phase phase) {
  book();
  if (this_thread.observer != nullptr) this_thread.observer->entered(phase);
  return std::exchange(this_thread.phase, phase);
}

}  // namespace

std::string_view name(Kind kind) {
  constexpr std::array kNames{"add",     "mul",          "div",   "sqrt",
                              "compare", "trigonometry", "floor", "operator_norm"};
  return kNames[static_cast<std::size_t>(kind)];
}

std::uint64_t Counts::total() const {
  std::uint64_t sum = 0;
  for (const Kind kind : kOperations) sum += (*this)[kind];
  return sum;
}

void Counts::add(const Counts& other, std::uint64_t times) {
  for (std::size_t k = 0; k < counts_.size(); ++k) counts_[k] += other.counts_[k] * times;
}

Phase::Phase(std::string_view name) {
  const std::lock_guard lock(registry().mutex);
  auto& names = registry().names;
  id_ = static_cast<std::size_t>(std::find(names.begin(), names.end(), name) - names.begin());
  if (id_ == names.size()) names.emplace_back(name);
}

std::string Phase::name() const {
  const std::lock_guard lock(registry().mutex);
  return registry().names[id_];
}

Counts Ledger::operator[](Phase phase) const {
  return phase.id_ < lines_.size() ? lines_[phase.id_] : Counts{};
}

Counts Ledger::by_kind() const {
  Counts sum;
  for (const Counts& line : lines_) sum.add(line);
  return sum;
}

std::vector<Phase> Ledger::phases() const {
  std::vector<Phase> charged;
  for (Phase phase; phase.id_ < lines_.size(); ++phase.id_) {
    if (lines_[phase.id_] != Counts{}) charged.push_back(phase);
  }
  return charged;
}

void Ledger::add(Phase phase, const Counts& counts) {
  if (lines_.size() <= phase.id_) lines_.resize(phase.id_ + 1);
  lines_[phase.id_].add(counts);
}

void Ledger::add(const Ledger& other, std::uint64_t times) {
  if (lines_.size() < other.lines_.size()) lines_.resize(other.lines_.size());
  for (std::size_t id = 0; id < other.lines_.size(); ++id) lines_[id].add(other.lines_[id], times);
}

bool Ledger::operator==(const Ledger& other) const {
  for (Phase phase; phase.id_ < std::max(lines_.size(), other.lines_.size()); ++phase.id_) {
    if ((*this)[phase] != other[phase]) return false;
  }
  return true;
}

Ledger ledger() { return book(); }

void charge(const Ledger& cost, std::uint64_t times) { book().add(cost, times); }

Account::Account(Ledger& ledger) : outer_(this_thread.account) {
  book();
  this_thread.account = &ledger;
}

Account::~Account() {
  book();
  this_thread.account = outer_;
}

Scope::Scope(Phase phase) : outer_(switch_to(phase)) {}
Scope::~Scope() { switch_to(outer_); }

Observer::Observer() : outer_(std::exchange(this_thread.observer, this)) {}
Observer::~Observer() { this_thread.observer = outer_; }

}  // namespace bss
