#!/usr/bin/env python3
"""Waives each test of the checker in proof/, one at a time, and requires that a theorem then fails.

Usage: scripts/prove scripts/waive.py [COUNT]. With COUNT, only that many tests, evenly spaced, are waived.
"""

import re
import subprocess
import sys
from pathlib import Path

PROOF = Path(__file__).resolve().parents[1] / "proof"
TEST = re.compile(r'require \((.*)\) "(.*)"$', re.MULTILINE)
DECLARATION = re.compile(r"^(?:@\[.*\] )?(?:private )?(def|theorem) (\S+)", re.MULTILINE)


def first_failure(source: str) -> tuple[str, str] | None:
    """The kind and the name of the first declaration that Lean refuses."""
    command = ["lake", "env", "lean", "--stdin"]
    output = subprocess.run(
        command, input=source, cwd=PROOF, capture_output=True, text=True, check=False
    ).stdout
    lines = [int(line) for line in re.findall(r"^<stdin>:(\d+):\d+: error", output, re.MULTILINE)]
    if not lines:
        return None
    kind, name = DECLARATION.findall("\n".join(source.splitlines()[: min(lines)]))[-1]
    return kind, name


def main() -> int:
    sources = {path: path.read_text() for path in sorted(PROOF.glob("Hanan/**/*.lean"))}
    tests = [(path, test) for path, source in sources.items() for test in TEST.finditer(source)]
    if len(tests) != sum(
        len(re.findall(r"^ +require (?!test )", source, re.MULTILINE)) for source in sources.values()
    ):
        sys.exit('error: write each test on one line, as require (TEST) "REASON"')
    count = min(int(sys.argv[1]), len(tests)) if sys.argv[1:] else len(tests)
    needed = 0
    for path, test in (tests[index * len(tests) // count] for index in range(count)):
        # The test's place stays, so a proof fails only for want of its result.
        failure = first_failure(sources[path][: test.start(1)] + "true" + sources[path][test.end(1) :])
        needed += failure is not None and failure[0] == "theorem"
        print(f"{path.name}: without `{test[2]}`, {' '.join(failure) if failure else 'nothing'} fails")
    print(f"{needed} of {count} tests are needed by a theorem")
    return int(needed != count)


if __name__ == "__main__":
    sys.exit(main())
