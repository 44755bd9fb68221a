#include "bss/core/ledger.hpp"

#include <algorithm>
#include <cstring>
#include <mutex>
#include <stdexcept>

namespace bss {
namespace {

using detail::this_thread;

/// More than the solver has.
constexpr std::size_t kSearchedRows = 16;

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
  Ledger& account = detail::open_ledger();
  account.add(this_thread.phase, std::exchange(this_thread.pending, {}));
  account.reach(std::exchange(this_thread.depth, 0));
  return account;
}

void need_traced(const Counts& counts) {
  if (counts[Kind::traced] == counts.total()) return;
  throw std::logic_error(
      "the depth and the nonscalar cost are not known, since some operations were on numbers that "
      "do not carry them. A Machine's numbers do");
}

int compare_texts(const char* a, const char* b) {
  return a == b ? 0 : std::strcmp(a != nullptr ? a : "", b != nullptr ? b : "");
}

template <class Key>
auto dearest_first(const std::map<Place, Counts>& lines, Key key) {
  std::map<Place, std::uint64_t> sums;
  for (const auto& [place, counts] : lines) {
    if (counts.total() > 0) sums[key(place)] += counts.total();
  }
  std::vector<std::pair<Place, std::uint64_t>> rows(sums.begin(), sums.end());
  std::stable_sort(rows.begin(), rows.end(),
                   [](const auto& a, const auto& b) { return a.second > b.second; });
  return rows;
}

}  // namespace

bool operator<(const Place& a, const Place& b) {
  if (a.line != b.line) return a.line < b.line;
  const int files = compare_texts(a.file, b.file);
  return (files != 0 ? files : compare_texts(a.function, b.function)) < 0;
}

std::string detail::placed(const Place& place, const std::string& text) {
  return place.file == nullptr ? text
                               : place.file + (':' + std::to_string(place.line)) + ": " + text;
}

Ledger& detail::open_ledger() {
  if (this_thread.account != nullptr) return *this_thread.account;
  thread_local Ledger own;
  return own;
}

Phase detail::switch_to(Phase phase) {
  book();
  if (this_thread.observer != nullptr) this_thread.observer->entered(phase);
  return std::exchange(this_thread.phase, phase);
}

std::string_view name(Kind kind) {
  constexpr std::array kNames{"add",      "mul",          "div",   "sqrt",
                              "compare",  "trigonometry", "floor", "operator_norm",
                              "negation", "nonscalar",    "traced"};
  return kNames[static_cast<std::size_t>(kind)];
}

std::uint64_t Counts::total() const {
  std::uint64_t sum = 0;
  for (const Kind kind : kOperations) sum += (*this)[kind];
  return sum;
}

std::uint64_t Counts::oracle_calls() const {
  std::uint64_t sum = 0;
  for (const Kind kind : kOracles) sum += (*this)[kind];
  return sum;
}

std::uint64_t Counts::flops() const {
  return total() - (*this)[Kind::compare] - (*this)[Kind::negation];
}

std::uint64_t Counts::nonscalar() const {
  need_traced(*this);
  return (*this)[Kind::nonscalar];
}

bool Counts::operator==(const Counts& other) const {
  return std::equal(counts_.begin(), counts_.begin() + kOperations.size() + kOracles.size(),
                    other.counts_.begin());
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

std::size_t Ledger::index_of(Phase phase) const {
  for (std::size_t k = 0; k < std::min(rows_.size(), kSearchedRows); ++k) {
    if (rows_[k].phase == phase) return k;
  }
  const auto found = later_.find(phase.id_);
  return found != later_.end() ? found->second : rows_.size();
}

Ledger::Row& Ledger::row(Phase phase) {
  const std::size_t k = index_of(phase);
  if (k < rows_.size()) return rows_[k];
  if (k >= kSearchedRows) later_[phase.id_] = k;
  return rows_.emplace_back(Row{phase, {}, {}});
}

Counts Ledger::operator[](Phase phase) const {
  const std::size_t k = index_of(phase);
  return k < rows_.size() ? rows_[k].counts : Counts{};
}

Counts Ledger::by_kind() const {
  Counts sum;
  for (const Row& one : rows_) sum.add(one.counts);
  return sum;
}

std::uint64_t Ledger::depth() const {
  need_traced(by_kind());
  return depth_;
}

std::vector<Phase> Ledger::phases() const {
  std::vector<Phase> charged;
  for (const Row& one : rows_) {
    if (one.counts != Counts{}) charged.push_back(one.phase);
  }
  std::sort(charged.begin(), charged.end(), [](Phase a, Phase b) { return a.id_ < b.id_; });
  return charged;
}

std::map<std::string, std::uint64_t> Ledger::oracle_calls() const {
  std::map<std::string, std::uint64_t> calls;
  for (const Row& one : rows_) {
    for (std::size_t k = 0; k < one.calls.size(); ++k) {
      if (one.calls[k] > 0) calls[std::string(kOracleNames[k])] += one.calls[k];
    }
  }
  return calls;
}

std::string Ledger::oracle_names() const {
  std::string names;
  const auto add = [&](std::string_view name) { (names += names.empty() ? "" : ", ") += name; };
  for (const auto& called : oracle_calls()) add(called.first);
  for (const Kind kind : {Kind::floor, Kind::operator_norm}) {
    if (by_kind()[kind] > 0) add(name(kind));
  }
  return names;
}

std::vector<std::pair<Place, std::uint64_t>> Ledger::by_line() const {
  return dearest_first(lines_, [](const Place& at) { return Place{at.file, at.line}; });
}

std::vector<std::pair<Place, std::uint64_t>> Ledger::by_function() const {
  return dearest_first(lines_, [](const Place& at) { return Place{at.file, 0, at.function}; });
}

std::map<std::string, std::uint64_t> Ledger::by_format() const {
  std::map<std::string, std::uint64_t> counts = formats_;
  counts["unknown"] += total();
  for (const auto& entry : formats_) counts["unknown"] -= entry.second;
  std::erase_if(counts, [](const auto& entry) { return entry.second == 0; });
  return counts;
}

void Ledger::add_calls(Phase phase, Instruction oracle, std::uint64_t calls) {
  std::vector<std::uint64_t>& mine = row(phase).calls;
  mine.resize(kOracleNames.size());
  mine[oracle_index(oracle)] += calls;
}

void Ledger::add(Phase phase, const Counts& counts) { row(phase).counts.add(counts); }

void Ledger::add(const Ledger& other, std::uint64_t times) {
  for (const Row& theirs : other.rows_) {
    Row& mine = row(theirs.phase);
    mine.counts.add(theirs.counts, times);
    mine.calls.resize(std::max(mine.calls.size(), theirs.calls.size()));
    for (std::size_t k = 0; k < theirs.calls.size(); ++k) mine.calls[k] += theirs.calls[k] * times;
  }
  if (times == 0) return;
  add_details(other, times);
  reach(other.depth_);
}

void Ledger::add_details(const Ledger& other, std::uint64_t times) {
  for (const auto& [place, counts] : other.lines_) lines_[place].add(counts, times);
  for (const auto& [name, count] : other.formats_) formats_[name] += count * times;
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

Scope::Scope(Phase phase) : outer_(detail::switch_to(phase)) {}
Scope::~Scope() { detail::switch_to(outer_); }

Observer::Observer() : Setting(this_thread.observer, this) {}

}  // namespace bss
