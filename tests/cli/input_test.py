"""--variables, and the reader's notes, in each command that reads a system."""
from json import loads

from program import Case, equations, exact


class Input(Case):
    def test_notes_come_in_the_text_and_in_the_json(self):
        done = self.call("solve --json", equations("x = 2*im"))
        first, second, *_ = loads(done.stdout)["notes"]
        self.assertIn("homogeneous", first)
        self.assertIn("'im' is a variable", second)
        self.assertEqual(done.stderr.count(first), 1)
        self.assertIn(second, self.call("solve", equations("x = 2*im")).stderr)

    def test_listed_variables_hold_in_solve_and_certify(self):
        system = [equations("V = 5*I; I^2 = 4*I - 3; R = 7"), "--variables R,I,V"]
        stored = self.tmp / "result.json"
        stored.write_text(self.call("solve --json", *system).stdout)
        root = loads(stored.read_text())["root"]
        self.assertEqual(list(root), ["R", "I", "V"])
        self.assertIn([exact(root[name])[0] for name in "RIV"], ([7, 1, 5], [7, 3, 15]))
        self.assertEqual(self.json("certify", *system, "--point", stored)["notes"], [])
        result = self.json("certify", system[0], "--point", stored, status=1)
        self.assertIn("'I' is a variable", result["notes"][0])

    def test_variables_need_a_system_that_is_read(self):
        self.refuses("--variables needs", "solve --random 2 --variables x")
        self.refuses("--variables needs", "precision --degrees 2 --variables x")
        self.refuses("--variables:1:1: expected a name", "solve -e x-1 --variables", [""])
        self.refuses("'y' is not listed", "solve -e x-y --variables x")
