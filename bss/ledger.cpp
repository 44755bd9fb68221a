#include "bss/ledger.hpp"

#include <algorithm>
#include <mutex>
#include <unordered_map>

namespace bss {
namespace {

using detail::this_thread;

/// More than the solver has.
constexpr std::size_t kIndexedPhases = 32;

struct Registry {
  std::mutex mutex;
  std::vector<std::string> names{"other"};
  std::unordered_map<std::string, std::size_t> ids{{"other", 0}};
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
  id_ = registry().ids.try_emplace(std::string(name), names.size()).first->second;
  if (id_ == names.size()) names.emplace_back(name);
}

std::string Phase::name() const {
  const std::lock_guard lock(registry().mutex);
  return registry().names[id_];
}

Counts& Ledger::line(std::size_t id) {
  if (id >= kIndexedPhases) return later_[id];
  if (first_.size() <= id) first_.resize(id + 1);
  return first_[id];
}

template <class Visit>
void Ledger::each(Visit visit) const {
  for (std::size_t id = 0; id < first_.size(); ++id) {
    if (first_[id] != Counts{}) visit(id, first_[id]);
  }
  for (const auto& [id, counts] : later_) {
    if (counts != Counts{}) visit(id, counts);
  }
}

Counts Ledger::operator[](Phase phase) const {
  if (phase.id_ < first_.size()) return first_[phase.id_];
  const auto found = later_.find(phase.id_);
  return found != later_.end() ? found->second : Counts{};
}

Counts Ledger::by_kind() const {
  Counts sum;
  each([&](std::size_t /*id*/, const Counts& counts) { sum.add(counts); });
  return sum;
}

std::vector<Phase> Ledger::phases() const {
  std::vector<Phase> charged;
  each([&](std::size_t id, const Counts& /*counts*/) { charged.emplace_back().id_ = id; });
  return charged;
}

void Ledger::add(Phase phase, const Counts& counts) { line(phase.id_).add(counts); }

void Ledger::add(const Ledger& other, std::uint64_t times) {
  other.each([&](std::size_t id, const Counts& counts) { line(id).add(counts, times); });
}

bool Ledger::operator==(const Ledger& other) const {
  const std::vector<Phase> charged = phases();
  return charged == other.phases() && std::all_of(charged.begin(), charged.end(), [&](Phase phase) {
           return (*this)[phase] == other[phase];
         });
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
