"""Compare a solver's model.sol with olgopt's solution, which is the starting point in model.nl.

Run `python compare.py [FILE.sol]`. The exit status is 0 if they agree. It needs only Python.
"""

import sys
from itertools import islice
from pathlib import Path

TOLERANCE = 1e-5


def main(folder: Path, solution: Path) -> str | None:
    names = (folder / "model.col").read_text().splitlines()
    with (folder / "model.nl").open() as file:
        next(line for line in file if line.startswith("x"))
        ours = [float(line.split()[1]) for line in islice(file, len(names))]
    try:
        values, _, status = solution.read_text().partition("\nobjno ")
        solved = int(status.split()[1]) < 100
        theirs = [float(value) for value in values.split()[-len(names) :]] if solved else ours
        gaps = [abs(a - b) / (1 + abs(b)) for a, b in zip(theirs, ours, strict=True)]
    except (OSError, ValueError, IndexError):
        return f"{solution} is not a solution of model.nl. Run: SOLVER model.nl -AMPL"
    if not solved:
        return "The solver FAILED, so there is nothing to compare."
    gap, name = max(zip((x if x == x else float("inf") for x in gaps), names, strict=True))
    print(f"The largest difference, over 1 + the size of olgopt's value, is {gap:.2g} in {name}.")
    if gap > TOLERANCE:
        return "The two solutions DIFFER."
    print("The two solutions agree.")
    return None


if __name__ == "__main__":
    here = Path(__file__).parent
    sys.exit(main(here, Path(sys.argv[1]) if sys.argv[1:] else here / "model.sol"))
