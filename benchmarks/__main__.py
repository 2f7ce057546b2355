"""Run benchmarks, and print their tables as Markdown. Keep the machine otherwise idle."""

import argparse
import os
import platform
from importlib import import_module

SUITES = (
    "search",
    "selective",
    "planning",
    "fleet",
    "bounds",
    "magnitudes",
    "population",
    "jobs",
    "lifecycle",
    "fronts",
    "scaling",
    "overheads",
    "studies",
    "tables",
    "tuning",
    "records",
    "policies",
)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"by default all: {', '.join(SUITES)}")
    parser.add_argument("--seeds", type=int, default=10, help="runs of each method")
    arguments = parser.parse_args()
    if strange := set(arguments.suites) - set(SUITES):
        parser.error(f"unknown suite {strange.pop()}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for suite in arguments.suites or SUITES:
        import_module(f"benchmarks.{suite}").run(arguments.seeds)
