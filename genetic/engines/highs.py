"""SciPy's `milp` as a script, from arrays on standard input to JSON on standard output.

HiGHS hears neither Ctrl-C nor a cancelled run, and may print. In a process of its own it can be
stopped at once.
"""

import io
import json
import os
import sys
import time

import numpy as np
from scipy import optimize, sparse

if __name__ == "__main__":
    answer = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    given = np.load(io.BytesIO(sys.stdin.buffer.read()))
    matrix = sparse.csr_array(
        (given["data"], given["indices"], given["indptr"]), tuple(given["shape"])
    )
    found = optimize.milp(
        given["cost"],
        constraints=optimize.LinearConstraint(matrix, given["at_least"], given["at_most"]),
        integrality=given["whole"],
        bounds=optimize.Bounds(given["low"], given["high"]),
        options={"time_limit": max(0.01, float(given["deadline"]) - time.time()), "mip_rel_gap": 0},
    )
    x = None if found.x is None else found.x.tolist()
    bound = found.fun if found.status == 0 else found.mip_dual_bound
    with answer:
        json.dump({"status": found.status, "x": x, "bound": bound}, answer)
