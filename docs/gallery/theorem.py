"""The mean steps of Lairez's algorithm, against the bound of his Theorem 21."""
import smale17

if __name__ == "__main__":
    shape, = smale17.cost(degrees=[(1, 2, 2)], samples=50, model="ideal", quiet=True).shapes
    n, D, N = 3, 2, 24
    print(f"mean steps: {shape['mean_steps']:.0f}")
    print(f"bound: {2**17 * n * D**1.5 * N:.0f}")
