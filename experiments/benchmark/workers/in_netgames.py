"""Runs on the source of any commit that has `ng.sweep`. A request is the keys of a sweep."""

import io
import json
import sys
import time
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

import numpy as np

import netgames as ng


def quiet_sweep(keys: dict[str, Any]) -> ng.SweepResult:
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        result = ng.sweep(keys)
    if result.failures:
        raise RuntimeError(f"points failed: {result.failures}")
    return result


def final_rho(result: ng.SweepResult) -> float:
    """That of the last round, averaged over the points."""
    return float(np.mean([point.trajectory["rho"].iloc[-1] for point in result.points]))


def main() -> None:
    for keys in map(json.loads, sys.stdin):
        started = time.perf_counter()
        result = quiet_sweep(keys)
        print(time.perf_counter() - started, final_rho(result), flush=True)


if __name__ == "__main__":
    main()
