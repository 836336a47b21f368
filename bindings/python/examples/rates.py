"""Times `hanan.lengths` beside the Rust batch call, and beside any other program, on the same nets.

The other side is `oracle bench`, which gets all further arguments, such as `--peer NAME=CMD`. Times are CPU
time, so they are those for each core.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import hanan

REPEAT_SECONDS = 0.05


def quickest(call: Callable[[], object]) -> float:
    times: list[float] = []
    while sum(times) < REPEAT_SECONDS:
        start = time.process_time()
        call()
        times.append(time.process_time() - start)
    return min(times)


def bench(nets: Any, method: str, others: list[str]) -> list[Any]:
    with tempfile.NamedTemporaryFile("w", suffix=".jsonl") as file:
        file.writelines(f"{net}\n" for net in nets.tolist())
        file.flush()
        flags = ["--json", "--no-proof", "--output=length", f"--method={method}", *others]
        lines = subprocess.check_output([sys.executable, "-m", "hanan", "bench", file.name, *flags])
    return [json.loads(line) for line in lines.splitlines()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--pins", type=int, nargs="+", default=[3, 5, 9, 20, 100])
    parser.add_argument("--count", type=int, help="nets of each size [default: a million pins in all]")
    parser.add_argument("--method", default="flute")
    args, others = parser.parse_known_args()
    for pins in args.pins:
        nets = np.random.default_rng(pins).integers(0, 10**6, (args.count or 10**6 // pins, pins, 2))
        rows = bench(nets, args.method, others)
        seconds = {row["method"]: row["seconds_per_net"] for row in rows}
        for name, array in (("int32", nets.astype(np.int32)), ("int64", nets), ("float64", nets / 10**6)):
            seconds[name] = quickest(partial(hanan.lengths, array, method=args.method)) / len(nets)
        rust = rows[0]["seconds_per_net"]
        # The engine gets floats with twelve digits.
        seconds["12 digits"] = bench(nets * 10**6, args.method, [])[0]["seconds_per_net"]
        cells = (f"{name} {1e6 * time:.4g} µs ({rust / time:.2f})" for name, time in seconds.items())
        print(f"{pins} pins, time a net (rate against Rust's): {', '.join(cells)}", flush=True)


if __name__ == "__main__":
    main()
