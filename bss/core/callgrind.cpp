#include "bss/core/ledger.hpp"

#include <algorithm>
#include <ostream>

namespace bss {

void write_callgrind(std::ostream& out, const Ledger& ledger) {
  const auto write_costs = [&](const Counts& counts) {
    out << ' ' << counts.total();
    for (const Kind kind : kOperations) out << ' ' << counts[kind];
    out << '\n';
  };
  const auto one_line = [](const char* name) {
    std::string text = name != nullptr ? name : "<unknown>";
    std::replace_if(
        text.begin(), text.end(), [](char c) { return c == '\n' || c == '\r'; }, ' ');
    return text;
  };
  Counts total;
  std::map<std::pair<std::string, std::string>, std::map<int, Counts>> functions;
  for (const auto& [place, counts] : ledger.lines()) {
    if (counts.total() == 0) continue;
    total.add(counts);
    functions[{one_line(place.file), one_line(place.function)}][place.line].add(counts);
  }
  out << "# callgrind format\nversion: 1\ncreator: smale17\npositions: line\nevents: operations";
  for (const Kind kind : kOperations) out << ' ' << name(kind);
  out << "\nsummary:";
  write_costs(total);
  // A name that began with "(1)" would be taken for an id, so each gets one. A reader binds a
  // function's id to its first file, so two files never share one.
  std::size_t id = 0;
  for (const auto& [names, lines] : functions) {
    ++id;
    out << "\nfl=(" << id << ") " << names.first << "\nfn=(" << id << ") " << names.second << '\n';
    for (const auto& [line, counts] : lines) {
      out << line;
      write_costs(counts);
    }
  }
}

}  // namespace bss
