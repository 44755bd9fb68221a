#include "bss/machine/constants.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <fstream>
#include <span>

#if defined(__linux__)
#include <link.h>
#endif

namespace bss::detail {
namespace {

using Word = std::uintptr_t;
using Words = std::span<const Word>;

/// Finds the entries of each std::vector, and the values of each std::map with short keys.
class ContainerSearch {
 public:
  ContainerSearch(std::map<Word, Word>& found, Word entry_size)
      : found_(found), entry_size_(entry_size) {
    memory_.rdbuf()->pubsetbuf(nullptr, 0);
    memory_.open("/proc/self/mem", std::ios::binary);
  }

  /// In so many words of static variables.
  void look_in(Word start, std::size_t count) {
    constexpr std::size_t kAtOnce = 1 << 16;
    for (std::size_t done = 0; done < count; done += kAtOnce) {
      const std::vector<Word> words =
          read(start + done * sizeof(Word), std::min(count - done, kAtOnce + kNodeWords));
      for (std::size_t k = 0; k + kVectorWords <= words.size(); ++k) {
        look_in_vector(Words(words).subspan(k));
        // A map's header is like a node. It has the root for a parent, and is that of the root.
        if (is_pointer(words[k + 2])) look_in_tree(words[k + 1], start + (done + k) * sizeof(Word));
      }
    }
  }

 private:
  static constexpr Word kVectorWords = 3, kNodeWords = 4, kLargest = Word{1} << 30U;

  static bool is_pointer(Word x) { return x % sizeof(Word) == 0 && x > 0xffff && x >> 56U == 0; }

  /// A vector is its start, its end, and the end of its room.
  static bool is_vector(Words x, Word entry) {
    return is_pointer(x[0]) && x[0] <= x[1] && x[1] <= x[2] && x[2] - x[0] < kLargest &&
           (x[1] - x[0]) % entry == 0 && (x[2] - x[0]) % entry == 0;
  }

  /// Through a file, in which a wrong address is an error and no crash. Then all are zero.
  std::vector<Word> read(Word start, std::size_t count) {
    std::vector<Word> words(count);
    memory_.clear();
    memory_.seekg(static_cast<std::streamoff>(start));
    memory_.read(reinterpret_cast<char*>(words.data()),
                 static_cast<std::streamsize>(count * sizeof(Word)));
    return words;
  }

  void look_in_vector(Words x, int depth = 0) {
    constexpr int kDeepest = 4;
    constexpr Word kMostRows = 1 << 16, kRow = kVectorWords * sizeof(Word);
    if (is_vector(x, entry_size_)) found_.emplace(x[0], x[1]);
    if (depth == kDeepest || !is_vector(x, kRow) || x[1] - x[0] > kMostRows * kRow) return;
    const std::vector<Word> rows = read(x[0], (x[1] - x[0]) / sizeof(Word));
    for (std::size_t k = 0; k < rows.size(); k += kVectorWords) {
      const Words row = Words(rows).subspan(k);
      if (row[2] != 0 && !is_vector(row, sizeof(Word))) return;  // it holds something else
      look_in_vector(row, depth + 1);
    }
  }

  /// A node is its colour, its parent, its two children, its key and its value.
  void look_in_tree(Word node, Word parent) {
    if (!is_pointer(node)) return;
    const std::vector<Word> words = read(node, kNodeWords + 1 + kVectorWords);
    const Word value = node + (kNodeWords + 1) * sizeof(Word);
    if (words[1] != parent || !found_.emplace(value, value + 1).second) return;
    look_in_vector(Words(words).last(kVectorWords));
    look_in_tree(words[2], node);
    look_in_tree(words[3], node);
  }

  std::map<Word, Word>& found_;
  Word entry_size_;
  std::ifstream memory_;
};

void find_containers([[maybe_unused]] ContainerSearch& search) {
#if defined(__linux__)
  const auto look_in_file = [](dl_phdr_info* file, std::size_t /*size*/, void* given) {
    const std::string_view name = file->dlpi_name;
    if (name.starts_with("/lib") || name.starts_with("/usr/lib")) return 0;  // the system's own
    for (const auto& segment : std::span(file->dlpi_phdr, file->dlpi_phnum)) {
      if (segment.p_type != PT_LOAD || (segment.p_flags & PF_W) == 0) continue;
      auto& search = *static_cast<ContainerSearch*>(given);
      search.look_in((file->dlpi_addr + segment.p_vaddr) / sizeof(Word) * sizeof(Word),
                     segment.p_memsz / sizeof(Word));
    }
    return 0;
  };
  dl_iterate_phdr(look_in_file, &search);
#endif
}

}  // namespace

bool StaticMemory::holds(std::uintptr_t number, std::size_t size) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): nothing is read there.
  if (Dl_info file{}; dladdr(reinterpret_cast<const void*>(number), &file) != 0) return true;
  if (!std::exchange(has_looked_, true)) {
    ContainerSearch search(stretches_, size);
    find_containers(search);
  }
  auto stretch = stretches_.upper_bound(number);
  if (stretch == stretches_.begin()) return false;
  --stretch;
  return number < stretch->second && (number - stretch->first) % size == 0;
}

}  // namespace bss::detail
