"""bss.worst against known worst cases, and what it does to the verdicts."""
import itertools
import json
import math
import multiprocessing
import pickle
import random
import unittest
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from smale17 import InputError, bss

SEEDS = 10


def insertion_sort(keys):
    for k in range(1, len(keys)):
        while k and keys[k] < keys[k - 1]:
            keys[k], keys[k - 1], k = keys[k - 1], keys[k], k - 1


def merge_sort(keys):
    if len(keys) < 2:
        return keys
    left, right, merged = merge_sort(keys[:len(keys) // 2]), merge_sort(keys[len(keys) // 2:]), []
    while left and right:
        merged.append((right if right[0] < left[0] else left).pop(0))
    return merged + left + right


def quicksort(keys):
    sides = [], []
    for key in keys[1:]:
        sides[key < keys[0]].append(key)
    return quicksort(sides[1]) + keys[:1] + quicksort(sides[0]) if keys else []


def merge_insertion(keys):
    """Ford and Johnson's, for up to 10 keys."""
    def ordered(places):
        if len(places) < 2:
            return places
        smaller = dict((a, b) if keys[b] < keys[a] else (b, a)
                       for a, b in zip(places[::2], places[1::2]))
        larger = ordered(list(smaller))
        pending = [smaller[a] for a in larger] + places[2 * len(larger):]
        chain = pending[:1] + larger
        for k in (k for k in (2, 1, 4, 3) if k < len(pending)):
            low, high = 0, chain.index(larger[k]) if k < len(larger) else len(chain)
            while low < high:
                middle = (low + high) // 2
                below = keys[pending[k]] < keys[chain[middle]]
                low, high = (low, middle) if below else (middle + 1, high)
            chain.insert(low, pending[k])
        return chain
    return [keys[k] for k in ordered(list(range(len(keys))))]


def sorting(machine, n, sort=quicksort):
    sort(list(machine.array(machine.rng.random(n))))


def elimination(machine, n, pivots=False):
    a = machine.array(machine.rng.uniform(-1, 1, (n, n)))
    given = a.copy()
    for k in range(n - 1):
        if pivots:
            best = k + np.argmax(abs(a[k:, k]))
            a[[k, best]] = a[[best, k]]
        a[k + 1:, k + 1:] -= np.outer(a[k + 1:, k] / a[k, k], a[k, k + 1:])
    if pivots:
        machine.note(growth=abs(np.triu(a)).max() / abs(given).max())


@bss.lift
def graham_scan(machine, n):
    def turn(o, a, b):
        return (a[0] - o[0]) * (b[1] - o[1]) - (a[1] - o[1]) * (b[0] - o[0])

    hull = []
    for point in sorted(machine.rng.random((n, 2)).tolist(), key=lambda p: p[0]):
        while len(hull) > 1 and turn(hull[-2], hull[-1], point) <= 0:
            hull.pop()
        hull.append(point)


def heron(machine, eps):
    x = a = machine.real(machine.rng.uniform(1, 4))
    while x * x - a > eps:
        x = (x + a / x) / 2


def work(x, count):
    for _ in range(count):
        x * x


def cost_of(algorithm, size, inputs, **keywords):
    with bss.Machine(inputs=inputs) as machine:
        algorithm(machine, size, **keywords)
    return machine.ledger.total


class KnownCases(unittest.TestCase):
    def test_sorts(self):
        pairs = [n * (n - 1) // 2 for n in range(1, 8)]
        for sort, known in ((insertion_sort, pairs), (quicksort, pairs),
                            (merge_sort, [0, 1, 3, 5, 8, 11, 14]),
                            (merge_insertion, [0, 1, 3, 5, 7, 10, 13])):
            cases = [bss.worst(sorting, n, sort=sort) for n in range(1, 8)]
            self.assertEqual([(case.found, case.bound) for case in cases], list(zip(known, known)))
            self.assertEqual(cost_of(sorting, 7, cases[-1].inputs, sort=sort), known[-1])
            self.assertIn("5040 leaves", cases[-1].note)

    def test_a_large_quicksort_has_a_run_and_no_bound(self):
        for n in (32, 64):
            case = bss.worst(sorting, n, runs=100)
            self.assertEqual((case.found, case.bound), (n * (n - 1) // 2, None))
            self.assertIn("too large", repr(case))

    def test_growth_under_partial_pivoting(self):
        case = bss.worst(elimination, 4, of="growth", runs=6000, pivots=True)
        self.assertTrue(7.9 <= case.found <= 8 and case.bound is None, case)

    def test_a_branch_that_one_input_in_a_million_takes(self):
        def line(machine, n):
            x = machine.real(machine.rng.random())
            work(x, n * (abs(x - 0.3713) < 5e-7))

        def disc(machine, n):
            x, y = machine.array(machine.rng.random(2)) - [0.3713, 0.81]
            work(x, n * (x * x + y * y < 3e-7))
            bss.read_out(x)  # so that no proof helps the search

        self.assertEqual(bss.worst(line, 100).found, 104)
        self.assertEqual(bss.worst(disc, 100, runs=2000).found, 106)

    def test_elimination_without_pivots_holds_by_proof(self):
        claim = bss.cost(elimination, [30]).against("2*n**3/3", claim="worst")
        self.assertEqual((claim.verdict, claim.basis), ("holds", "proof"))
        self.assertAlmostEqual(claim.ratio, (18000 - 450 - 5) / 18000)

    def test_a_path_may_end_in_a_singular_matrix(self):
        @bss.lift
        def solve(machine, n):
            return np.linalg.solve(np.random.randn(n, n), np.random.randn(n))

        case = bss.worst(solve, 3)
        self.assertEqual((case.found, case.bound), (bss.cost(solve, [3]).mean[3],) * 2)

    def test_draws_with_no_range_are_searched_by_their_seeds(self):
        def by_exponentials(machine, n):
            insertion_sort(list(machine.array(machine.rng.exponential(size=n))))

        case = bss.worst(by_exponentials, 4)
        self.assertEqual((case.found, case.bound), (6, None))
        self.assertEqual(cost_of(by_exponentials, 4, case.inputs), 6)

    def test_a_graham_scan(self):
        case = bss.worst(graham_scan, 5, runs=1000)
        self.assertTrue(case.found <= case.bound <= 9 + 5 * 8, case)

    def test_heron_ends_by_proof_or_says_why_not(self):
        case = bss.worst(heron, 1e-2, runs=300)
        self.assertEqual((case.found, case.bound), (21, 21))
        self.assertRegex(bss.worst(heron, 1e-12, runs=100).note, r"worst_test.py:\d+: a loop")


class Soundness(unittest.TestCase):
    def program(self, rng, depth, names):
        """The lines of a random branching program."""
        def value():
            a, b = rng.choice(names), rng.choice([*names, "1", "2", "0.5", "-1"])
            return rng.choice([a, a, f"{a} + {b}", f"{a} - {b}", f"{a} * {b}", f"abs({a})"])

        kind = rng.random()
        if not depth:
            return [f"work(x, {rng.randrange(20)})"]
        if kind < 0.25:
            name = f"t{len(names)}"
            return [f"{name} = {value()}", *self.program(rng, depth, [*names, name])]
        yes, no = (["    " + line for line in self.program(rng, depth - 1, names)] for _ in "yn")
        if kind < 0.4:
            return ["try:", f"    1 / ({value()})", "except ZeroDivisionError:", *yes, "else:", *no]
        test = (f"k == {rng.randrange(3)}" if kind < 0.5 else " ".join(
            [value(), rng.choice(["<", "<=", "==", ">", "!="]), rng.choice([value(), "0"])]))
        return [f"if {test}:", *yes, "else:", *no]

    def test_no_run_on_a_grid_passes_the_bound(self):
        grid, tight = [-1, -0.5, 0, 0.25, 0.5, 1], 0
        for seed in range(60):
            lines = self.program(random.Random(seed), 3, ["x", "y", "z"])
            names = {"work": work}
            exec("def body(x, y, z, k):\n" + "".join(f"    {line}\n" for line in lines), names)

            def algorithm(machine, n):
                x, y = machine.array(machine.rng.uniform(-1, 1.5, 2))
                z, k = machine.rng.integers(3, size=2)
                names["body"](x, y, machine.real(z), k)

            def cost(*point):
                with bss.Machine(exact=True) as machine:
                    names["body"](*map(machine.real, point[:3]), point[3])
                return machine.ledger.total

            case = bss.worst(algorithm, 0, runs=100)
            dearest = max(cost(*x) for x in itertools.product(grid, grid, range(3), range(3)))
            self.assertLessEqual(max(dearest, case.found), case.bound, "\n".join(lines))
            self.assertEqual(cost(*case.inputs.values), case.found)
            tight += case.found == case.bound
        self.assertGreater(tight, 40)

    def test_what_it_cannot_see_leaves_no_bound(self):
        for words, draw in {
                "looks at a draw": lambda rng: float(rng.random() < 1e-9),
                "computes with it": lambda rng: 2 * rng.random(),
                "as a float": lambda rng: math.sqrt(rng.random()),
                "range is not known": lambda rng: rng.exponential(),
                "range is not known ": lambda rng: float(random.random() < 1e-9)}.items():
            def algorithm(machine, n):
                x = draw(machine.rng)
                work(machine.real(x), n)

            with self.subTest(words):
                case = bss.worst(algorithm, 1, runs=20)
                self.assertEqual((case.found, case.bound), (1, None))
                self.assertIn(words.strip(), case.note)

    def test_an_algorithm_that_does_not_repeat_itself_is_refused(self):
        self.assertRaises(bss.NotRepeatable, bss.worst,
                          lambda machine, n: -machine.real(np.random.default_rng().random()), 1)

    def test_one_that_cannot_run_with_infinite_precision_says_so(self):
        case = bss.worst(lambda machine, n: bss.read_out(bss.sqrt(machine.real(n))), 2)
        self.assertEqual((case.found, case.bound, "rounded run" in repr(case)), (1, None, True))

    def test_a_value_that_is_read_out_or_printed_leaves_no_bound(self):
        for read in (bss.read_out, repr):
            case = bss.worst(lambda machine, n: read(machine.real(machine.rng.random()) + 1), 1,
                             runs=20)
            self.assertEqual((case.bound, "reads a value out" in case.note), (None, True))

    def test_a_run_with_no_end(self):
        def doubling(machine, n):
            x = machine.real(machine.rng.random())
            while x < 1:
                x += x

        self.assertIn("no end", bss.worst(doubling, 1, runs=4).note)

    def test_the_top_of_a_range_is_no_input(self):
        case = bss.worst(lambda machine, n: bss.floor(machine.real(machine.rng.uniform(0, n))), 8)
        seven = bss.measure(lambda: bss.prove(lambda machine: bss.floor(machine.real(7)))).total
        self.assertEqual((case.found, case.bound), (seven, seven))


class Draws(unittest.TestCase):
    def test_a_machine_with_inputs_draws_as_a_plain_one(self):
        @bss.lift
        def draws(rng):
            row, rows = list(range(6)), np.arange(6).reshape(3, 2)
            rng.shuffle(row), rng.shuffle(rows), random.shuffle(row), np.random.shuffle(row)
            return [row, rows, rng.random(), rng.uniform([0, 1], 3), rng.normal(1, 2, 2),
                    rng.integers(2, 9, 3), rng.permutation(5), rng.choice([3, 5, 8]),
                    rng.exponential(), random.gauss(0, 1), random.randint(1, 6),
                    random.uniform(1, 0), random.choice([3, 5, 8]), np.random.randn(2),
                    np.random.randint(7), random.sample(range(9), 4),
                    np.random.default_rng().standard_normal()]

        found = []
        for keywords in ({"seed": 5}, {"inputs": bss.Inputs(5, [])}):
            with bss.Machine(**keywords) as machine:
                found.append(str(bss.read_out(draws(machine.rng))))
        self.assertEqual(*found)

    def test_permutations_and_pivots_are_enumerated(self):
        @bss.lift
        def shuffled(machine, n):
            keys = [float(k) for k in range(n)]
            random.shuffle(keys)
            return merge_sort(keys)

        case = bss.worst(shuffled, 4)
        self.assertEqual((case.found, case.bound, "24 leaves" in case.note), (5, 5, True))


class Budgets(unittest.TestCase):
    def test_the_result_follows_the_seed_alone(self):
        with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
            cases = [bss.worst(sorting, 12, runs=600, sort=merge_sort, executor=x)
                     for x in (None, pool)]
        self.assertEqual((cases[0], cases[0].runs), (pickle.loads(pickle.dumps(cases[1])), 600))
        inputs = json.loads(json.dumps(cases[0].to_dict()))["inputs"]
        self.assertEqual(cost_of(sorting, 12, inputs, sort=merge_sort), cases[0].found)
        self.assertEqual(cases[0].figure().axes[0].get_xlabel(), "runs")

    def test_ctrl_c_leaves_what_was_found(self):
        calls = itertools.count()

        def interrupted(machine, n):
            if next(calls) == 400:
                raise KeyboardInterrupt
            sorting(machine, n)

        with self.assertRaises(KeyboardInterrupt) as caught:
            bss.worst(interrupted, 7)
        case = caught.exception.result
        self.assertEqual((case.found, case.bound, case.interrupted), (21, None, True))
        self.assertTrue(bss.worst(sorting, 40, runs=10**9, max_seconds=0.1).interrupted)

    def test_bad_input(self):
        for keywords in ({"runs": 0}, {"of": "growht"}, {"max_seconds": 0}, {"of": 3}):
            self.assertRaises(InputError, bss.worst, sorting, 3, **keywords)
        self.assertRaisesRegex(InputError, "nothing was counted", bss.worst, lambda m, n: n, 3)
        self.assertRaisesRegex(InputError, "inputs", bss.Machine, inputs=[0.5, 0.2])

    def test_the_picture_of_a_small_tree(self):
        texts = [text.get_text() for text in bss.worst(sorting, 2).figure().axes[0].texts]
        self.assertEqual(sorted(texts), ["1", "1", "x1 < x0"])


class Verdicts(unittest.TestCase):
    def test_a_false_bound_falls_and_a_true_one_is_proved(self):
        false = bss.cost(sorting, [6, 128], samples=5).against("5*n*log2(n)", claim="worst")
        self.assertEqual((false.verdict, false.size, false.seed), ("violated", 128, None))
        self.assertGreater(cost_of(sorting, 128, false.inputs), 5 * 128 * 7)
        true = bss.cost(sorting, [3, 5], samples=5).against("n*(n - 1)/2", claim="worst")
        self.assertEqual((true.verdict, true.basis, true.ratio), ("holds", "proof", 1))
        self.assertIn("by proof", repr(true))
        large = bss.cost(sorting, [20], samples=5).against("n*n", claim="worst", runs=50)
        self.assertEqual((large.verdict, large.basis), ("consistent", "samples"))

    def test_a_sample_that_violates_a_bound_shows_its_draws(self):
        false = bss.cost(sorting, [5], samples=5).against("n - 2", claim="worst")
        with bss.Machine(seed=false.seed) as machine:
            self.assertEqual(false.inputs.values, machine.rng.random(5).tolist())
        self.assertEqual(cost_of(sorting, 5, false.inputs), false.findings[0].largest)

    def test_a_rare_dear_branch_gives_no_false_verdict_on_the_mean(self):
        def on_an_integer(machine, n):
            work(machine.real(1), 1 + 2 * n * (machine.rng.integers(n) == 0))

        def on_a_real(machine, n):
            x = machine.real(machine.rng.random())
            work(x, n * (x < 0.0002) + (x < 0.5))

        for seed in range(SEEDS):
            study = bss.cost(on_an_integer, [1000], seed=seed)
            self.assertNotEqual(study.against("1").verdict, "holds")
            self.assertNotEqual(study.against("3", claim="equal").verdict, "violated")
            self.assertNotEqual(bss.cost(on_a_real, [100_000], seed=seed).against("5").verdict,
                                "holds")
