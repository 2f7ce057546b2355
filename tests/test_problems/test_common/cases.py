"""Small systems, and running them with any engine."""

from genetic import solve


def run(problem, algorithm):
    return solve(problem, {"algorithm": algorithm, "max_evaluations": 20_000})


def part(**changes):
    prices = {f"{w}_{k}": 1 for w in ("preventive", "corrective") for k in ("cost", "duration")}
    return {"name": "P", "shape": 2, "scale": 400, "age": 100, **prices} | changes
