"""The mean number of quicksort's comparisons."""
from smale17 import bss


def quicksort(keys: list[float]) -> list[float]:
    if len(keys) < 2:
        return keys
    below: list[float] = []
    above: list[float] = []
    for key in keys[1:]:
        (below if key < keys[0] else above).append(key)
    return quicksort(below) + keys[:1] + quicksort(above)


def of_random(machine: bss.Machine, n: int) -> None:
    bss.lift(quicksort)(machine.rng.random(n).tolist())


if __name__ == "__main__":
    study = bss.cost(of_random, sizes=[8, 16, 32, 64])
    for mean in ("2*(n + 1)*harmonic(n) - 4*n", "2*n*log(n)"):
        print(f"{mean}:", study.against(mean, claim="equal").verdict)
    worst = study.against("2*n*log(n)", claim="worst", runs=200)
    print(f"at worst 2*n*log(n): {worst.verdict} from n = {worst.size}")
