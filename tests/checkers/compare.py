#!/usr/bin/env python3
"""The Rust checker and the verified one judge each other, on good and on damaged certificates."""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from random import Random

from cases import KINDS, Json
from damage import claim, damage

ROOT = Path(__file__).resolve().parents[2]
BATCH = 2000
PROVED = re.compile(r"but proves (?:a bound of (\d+)|that there is no tree)")
# The case named `grid` has decimals.
STORED = [
    "half-perimeter optimal 19",
    "grid unsupported",
    "limits optimal 23 hanan-grid",
    "obstacles optimal 15",
    "buried infeasible",
    "distant infeasible",
    "unreachable infeasible",
    "full-trees unsupported",
]

# A case, and the text of its certificate.
Pair = tuple[Json, bytes]


def run(command: list[str | Path], statuses: tuple[int, ...] = (0,)) -> subprocess.CompletedProcess[str]:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in statuses:
        sys.exit(f"error: {command[0]} exited with {done.returncode}\n{done.stderr[-2000:]}")
    return done


def write_cases(path: Path, cases: list[Json]) -> Path:
    path.write_text("".join(json.dumps(case) + "\n" for case in cases))
    return path


def certified(solver: Path, cases: list[Json]) -> list[Pair]:
    """Each case as `convert` writes it, with the certificate from `solve --proof grid`."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        drawn = write_cases(folder / "drawn.jsonl", cases)
        cases = [
            json.loads(line) for line in run([solver, "convert", drawn, "--to=jsonl"]).stdout.splitlines()
        ]
        run([solver, "solve", drawn, "--certificate", folder, "--proof=grid"])
        return [(case, (folder / f"{case['name']}.cert.json").read_bytes()) for case in cases]


def refusal(result: Json) -> str:
    """Why the Rust checker rejects the certificate, if it does. Other faults are the case's."""
    return "".join(fault["message"] for fault in result["faults"] if fault["kind"] == "bad-certificate")


def line_of(result: Json) -> str:
    """What the verified checker should print, by a result of `oracle check`."""
    if refusal(result):
        return "rejected"
    scope = " hanan-grid" if result.get("scope") == "hanan-grid" else ""
    return (
        "infeasible" if result["status"] == "infeasible" else f"{result['status']} {result['lower']}{scope}"
    )


def judged(arguments: argparse.Namespace, pairs: list[Pair]) -> list[Json]:
    """The Rust checker's results. Ends the program at the first on which the two disagree."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        cases = write_cases(folder / "cases.jsonl", [case for case, _ in pairs])
        for case, text in pairs:
            (folder / f"{case['name']}.cert.json").write_bytes(text)
        rust = run([arguments.oracle, "check", cases, "--certificate", folder, "--json"], (0, 1))
        lean = run([arguments.verified, cases, folder], (0, 1))
    results = [json.loads(line) for line in rust.stdout.split("\n")[:-1]]
    for (case, text), result, line in zip(pairs, results, lean.stdout.splitlines(), strict=True):
        if line != f"{case['name']} {line_of(result)}":
            reasons = [reason for reason in lean.stderr.splitlines() if reason.startswith(f"{case['name']}:")]
            sys.exit(
                f"the checkers disagree\n{json.dumps(case)}\n{text!r}\nRust: {result}\nLean: {line} {reasons}"
            )
    if lean.returncode != any(map(refusal, results)):
        sys.exit("the verified checker's exit status does not say whether it rejected any")
    return results


def damaged(draw: Random, good: Pair, name: str) -> Pair:
    case, certificate = json.loads(json.dumps(good[0])), json.loads(good[1])
    case["name"] = certificate["name"] = name
    return case, damage(draw, case, certificate)


def mended(pairs: list[Pair], results: list[Json]) -> list[Pair]:
    """Those whose proof still gives some bound now claim it, so the checkers must agree on its value."""
    again = []
    for (case, text), result in zip(pairs, results, strict=True):
        proved = PROVED.search(refusal(result))
        if proved:
            certificate = json.loads(text)
            claim(certificate, int(proved[1]) if proved[1] else None)
            again.append((case, json.dumps(certificate).encode()))
    return again


def check_files(arguments: argparse.Namespace) -> None:
    """Certificates of version 1, names that are not fit for a file, and cases that get no verdict."""
    stored = ROOT / "tests/stored/certificates-1"
    assert run([arguments.verified, stored / "cases.jsonl", stored]).stdout.splitlines() == STORED
    with tempfile.TemporaryDirectory() as name:
        folder, pins = Path(name), [[0, 0], [3, 4]]
        names = ["../a b", "-réseau[𝟙]", "x" * 150 + "/" * 30]
        cases = write_cases(folder / "cases.jsonl", [{"name": name, "pins": pins} for name in names])
        run([arguments.oracle, "solve", cases, "--certificate", folder])
        assert run([arguments.verified, cases, folder]).stdout == "".join(
            f"{name} optimal 7\n" for name in names
        )
        for case, status, printed in [
            ({"name": "no\nfile", "pins": pins}, 1, "no%0Afile rejected\n"),
            ({"name": "../a b", "pins": pins, "max_pth": 3}, 0, "../a b unsupported\n"),
            ({"name": "../a b", "pins": []}, 2, ""),
        ]:
            assert run([arguments.verified, write_cases(cases, [case]), folder], (status,)).stdout == printed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, help="how many certificates to damage")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--kind", action="append", choices=KINDS, help="of cases [default: all]")
    parser.add_argument("--oracle", type=Path, default=ROOT / "target/debug/oracle")
    parser.add_argument("--solver", type=Path, help="another release of oracle, to make the certificates")
    parser.add_argument("--verified", type=Path, default=ROOT / "target/hanan-verified")
    arguments = parser.parse_args()
    check_files(arguments)
    draw, kinds = Random(arguments.seed), arguments.kind or list(KINDS)
    tally: Counter[str] = Counter()
    for start in range(0, arguments.count, BATCH):
        cases = [{"name": f"{kind}-{index}", **KINDS[kind](draw)} for kind in kinds for index in range(30)]
        good = certified(arguments.solver or arguments.oracle, cases)
        if any(result["faults"] or result["status"] == "bounded" for result in judged(arguments, good)):
            sys.exit("a good certificate does not settle its case")
        tally["good"] += len(good)
        pairs = [
            damaged(draw, draw.choice(good), f"d{index}") for index in range(start, arguments.count)[:BATCH]
        ]
        results = judged(arguments, pairs)
        tally.update(f"damaged and {line_of(result).split()[0]}" for result in results)
        accepted = [text for (_, text), result in zip(pairs, results, strict=True) if not refusal(result)]
        tally["of the accepted with branches"] += sum(b'"branch"' in text for text in accepted)
        again = mended(pairs, results)
        tally["mended"] += len(again) and len(judged(arguments, again))
    print("the checkers agree:", ", ".join(f"{count} {what}" for what, count in sorted(tally.items())))


if __name__ == "__main__":
    main()
