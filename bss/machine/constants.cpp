#include "bss/machine/constants.hpp"

#include "bss/machine/number.hpp"

namespace bss::detail {
namespace {

/// A recipe is followed by recursion.
constexpr int kTallestRecipe = 500;

constinit thread_local std::uint64_t statics = 0;

int height_of(const Held& x) { return x.recipe.get() ? x.recipe.get()->height : 0; }

[[noreturn]] void shaped_by_branch() {
  running->refuse(
      "this static constant was shaped by a comparison, a floor or a value that was read out, so "
      "it belongs to the machine that computed it. Do not make it static");
}

/// A constant on the running machine, outside any block and with no recipe of its own.
Held remade(const Held& x) {
  const auto& recipe = x.recipe.get();
  if (!recipe) return Chosen::from_stray(x.literal);
  MachineState& machine = *running;
  const auto known = machine.constants.remade.find(recipe);
  if (known != machine.constants.remade.end()) return known->second;
  const OtherFormat its_own(machine, std::nullopt, std::nullopt);
  const Setting no_recipes(machine.constants.recipes_left, 0L);
  return machine.constants.remade.emplace(recipe, recipe->make()).first->second;
}

/// Null if the running machine keeps no more.
std::shared_ptr<Recipe> new_recipe(const Held& x, int height) {
  if (running == nullptr && height > kTallestRecipe) running_machine();
  if (running != nullptr &&
      (height > kTallestRecipe || running->block_format || --running->constants.recipes_left < 0)) {
    return nullptr;
  }
  auto recipe = std::make_shared<Recipe>();
  recipe->height = height;
  recipe->machine = x.machine;
  recipe->is_static = running == nullptr;
  recipe->branches_before = running != nullptr ? running->constants.branches : 0;
  return recipe;
}

void note_constant_branch(int height, std::function<bool()> repeats) {
  Constants& constants = running->constants;
  const Place place = current_place.file != nullptr ? current_place : Place();
  if (constants.recipes_left <= 0) return;
  --constants.recipes_left;
  ++constants.branches;
  constants.branched_at.insert(place);
  if (height < kTallestRecipe)
    constants.latest_branches.push_back({place, height, std::move(repeats)});
}

/// A branch that this machine has met too is in ordinary code, and not in a static's initialiser.
void need_same_branches(const std::vector<ConstantBranch>& branches) {
  for (const ConstantBranch& branch : branches) {
    const bool is_ordinary =
        branch.place.line > 0 && running->constants.branched_at.contains(branch.place);
    if (!is_ordinary && !branch.repeats()) shaped_by_branch();
  }
}

}  // namespace

bool RecipePointer::is_static() const {
  if (!recipe_) return false;
  const auto number = reinterpret_cast<std::uintptr_t>(this + 1) - sizeof(Held);  // it ends in this
  if (!recipe_->is_static && running != nullptr && running->serial != recipe_->machine &&
      running->constants.static_memory.holds(number, sizeof(Number))) {
    recipe_->is_static = true;
    ++statics;
  }
  return recipe_->is_static;
}

void write_recipe(Held& x, const std::function<Held()>& load) {
  std::vector<ConstantBranch> branches;
  if (running != nullptr) branches = std::exchange(running->constants.latest_branches, {});
  if (x.is_literal() && branches.empty()) return;
  int height = 1;
  for (const ConstantBranch& branch : branches) height = std::max(height, branch.height + 1);
  const auto recipe = new_recipe(x, height);
  if (!recipe) return;
  recipe->make = [branches, load] { return need_same_branches(branches), load(); };
  x.recipe = RecipePointer(recipe);
  // What a function such as the floor loads for itself is not yet what its branches have chosen.
  if (!branches.empty() && current_place.file != nullptr &&
      branches.back().place == current_place) {
    running->constants.latest_branches = std::move(branches);
  }
}

void write_recipe(Held& x, Instruction instruction, const Held& a, const Held& b, const Held& c) {
  if (!a.is_constant() || !b.is_constant() || !c.is_constant()) return;
  const auto recipe = new_recipe(x, 1 + std::max({height_of(a), height_of(b), height_of(c)}));
  if (!recipe) return;
  for (const Held* operand : {&a, &b, &c}) {
    const Recipe* step = operand->is_literal() ? nullptr : operand->recipe.get().get();
    recipe->spans_branch |= step != nullptr && step->machine == x.machine &&
                            (step->spans_branch || step->branches_before < recipe->branches_before);
  }
  recipe->make = [=] { return Chosen::execute(instruction, remade(a), remade(b), remade(c)); };
  x.recipe = RecipePointer(recipe);
}

void note_comparison(const Held& a, const Held& b, bool below) {
  if (!a.is_constant() || !b.is_constant() || (a.is_literal() && b.is_literal())) return;
  note_constant_branch(std::max(height_of(a), height_of(b)),
                       [=] { return Chosen::less(remade(a), remade(b)) == below; });
}

void note_reading(const Held& x) {
  if (x.machine != running->serial || x.is_literal() || !x.is_constant()) return;
  note_constant_branch(height_of(x), [x, registers = running->registers] {
    return running->registers == registers &&
           cell_to_double(remade(x).cell) == cell_to_double(x.cell);
  });
}

bool is_portable(const Held& x) {
  return x.is_literal() || (x.recipe.is_static() && !x.recipe.get()->spans_branch);
}

Held adopted(const Held& x) {
  if (x.machine == running->serial) return x;
  if (!x.recipe.is_static()) {
    if (x.is_literal()) return Chosen::from_stray(x.literal);
    running->refuse(
        "this number was computed by a machine that does not run now. Only literals and static "
        "constants, alone or in a vector or a map, serve every machine. Use one machine, with "
        "machine.rounded for a second format, "
        "or move the value with to_double or exact_value");
  }
  if (x.recipe.get()->spans_branch) shaped_by_branch();
  Held own = remade(x);
  own.recipe = RecipePointer(x.recipe.get());
  return own;
}

std::uint64_t statics_found() { return statics; }

}  // namespace bss::detail
