#include "bss/machine/constants.hpp"

#include <dlfcn.h>

#include "bss/machine/chosen.hpp"

namespace bss::detail {
namespace {

constinit thread_local std::uint64_t statics = 0;

/// The stack and the heap belong to no loaded file.
bool is_static(const void* address) {
  Dl_info file{};
  return dladdr(address, &file) != 0;
}

}  // namespace

Recipe::Recipe(std::function<Held()> make, int height, std::uint64_t machine)
    : make(std::move(make)), height(height), machine(machine), portable(machine == 0) {}

bool RecipePointer::is_portable() const {
  if (!recipe_) return false;
  const bool at_home = running != nullptr && running->serial == recipe_->machine;
  if (!recipe_->portable && !at_home && running != nullptr && is_static(this)) {
    recipe_->portable = true;
    ++statics;
  }
  return recipe_->portable;
}

std::uint64_t statics_found() { return statics; }

}  // namespace bss::detail
