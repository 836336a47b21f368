#!/usr/bin/env python3
"""Fails if a line of snapshot.txt no longer holds. It has the flags, and the Rust, C and Python interfaces.

Additions break nothing. With --renew, the snapshot takes them in, and any break that is meant.
"""

import argparse
import ast
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import rust

ROOT = Path(__file__).resolve().parents[2]
SNAPSHOT = Path(__file__).with_name("snapshot.txt")


def flags(oracle: Path, words: list[str]) -> Iterator[str]:
    text = subprocess.check_output([oracle, *words, "-h"], text=True, env={"COLUMNS": "10000"})
    command = " ".join(["oracle", *words])
    yield command
    for section in text.split("\n\n"):
        if section.startswith("Commands:"):
            for name in re.findall(r"^  (?!help)(\S+)", section, re.MULTILINE):
                yield from flags(oracle, [*words, name])
    for short, flag, value, about in re.findall(
        r"^  (?:(-\w), |    )(--\S+)( <\S+)?(.*)", text, re.MULTILINE
    ):
        aliases = "".join(re.findall(r"\[alias\w*: (.*?)\]", about)).split(", ")
        yield from (f"{command} {name}{value and ' VALUE'}" for name in (short, flag, *aliases) if name)
        for choices in re.findall(r"\[possible values: (.*?)\]", about):
            yield from (f"{command} {flag} {choice}" for choice in choices.split(", "))


def declarations(header: Path) -> Iterator[str]:
    text = re.sub(r"/\*.*?\*/|//[^\n]*", "", header.read_text(), flags=re.DOTALL)
    yield from (f"{header.name}: {line.strip()}" for line in re.findall(r"#define \w+ .*", text))
    text = re.sub(r'#.*|(extern "C"|namespace \w+) \{', "", text)
    text = re.sub(r"\)\s*\{(?:[^{}]|\{[^{}]*\})*\}", ");", text)
    for declaration in re.findall(r"\w(?:[^;{}]|\{[^{}]*\})*;", text):
        declaration = " ".join(declaration.split())
        # An enum may grow, but a struct may not.
        members = re.findall(r"\w+ = -?\d+", declaration) if re.match(r"(typedef )?enum", declaration) else []
        yield from (f"{header.name}: {line}" for line in members or [declaration])


def python_item(path: str, node: ast.stmt) -> Iterator[str]:
    if isinstance(node, ast.FunctionDef):
        places = [argument.arg for argument in node.args.args if argument.arg != "self"]
        yield f"{path}({', '.join(places[: len(places) - len(node.args.defaults)])})"
        yield from (f"{path}: argument {place} is {name}" for place, name in enumerate(places))
        yield from (f"{path}: keyword {argument.arg}" for argument in node.args.kwonlyargs)
        return
    yield path
    if isinstance(node, ast.ClassDef):
        yield from (f"{path}: is a {ast.unparse(base)}" for base in node.bases if ast.unparse(base)[0] != "_")
        for name, member in definitions(node.body).items():
            is_private = name.startswith("_") and name != "__init__"
            yield from () if is_private else python_item(f"{path}.{name}", member)


def definitions(body: list[ast.stmt]) -> dict[str, ast.stmt]:
    named: dict[str, ast.stmt] = {
        node.name: node for node in body if isinstance(node, ast.FunctionDef | ast.ClassDef)
    }
    return named | {ast.unparse(node.target): node for node in body if isinstance(node, ast.AnnAssign)}


def python(package: Path) -> Iterator[str]:
    bodies = {file.stem: ast.parse(file.read_text()).body for file in package.glob("*.py")}
    for node in bodies["__init__"]:
        if isinstance(node, ast.ImportFrom) and (module := str(node.module).removeprefix("hanan.")) in bodies:
            known = definitions(bodies[module])
            for alias in node.names:
                yield from python_item(f"hanan.{alias.name}", known.get(alias.name, node))
    keywords = definitions(bodies["_read"])["ReadOptions"]
    assert isinstance(keywords, ast.ClassDef)
    yield from (f"hanan.read: keyword {name}" for name in definitions(keywords.body))
    cluster = (package / "cluster/__main__.py").read_text()
    yield from (f"hanan.cluster {flag}" for flag in re.findall(r'add\w*\(\s*"(--[\w-]+)"', cluster))
    for name, item in definitions(bodies["testing"]).items():
        yield from () if name.startswith("_") else python_item(f"hanan.testing.{name}", item)


def promises(oracle: Path) -> Iterator[str]:
    yield from flags(oracle, [])
    for crate in ("model", "checker", "solver", "oracle"):
        yield from rust.promises(ROOT / crate / "src", f"hanan_{crate}")
    for header in (ROOT / "bindings/c/include").glob("*.h"):
        yield from declarations(header)
    yield from python(ROOT / "bindings/python/hanan")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("oracle", type=Path, help="a build of the program, such as target/release/oracle")
    parser.add_argument("--renew", action="store_true", help="write the snapshot again")
    args = parser.parse_args()
    now = set(promises(args.oracle.resolve()))
    if args.renew:
        SNAPSHOT.write_text("".join(f"{line}\n" for line in sorted(now)))
    promised = set(SNAPSHOT.read_text().splitlines())
    if broken := sorted(promised - now):
        advice = f"If that is meant, run tests/api/check.py --renew {args.oracle}"
        sys.exit(
            "\n  ".join(["error: these parts of the interface are gone or have changed:", *broken])
            + f"\n{advice}"
        )
    print(
        f"all {len(promised)} lines of the interface hold; {len(now - promised)} more are not in the snapshot"
    )


if __name__ == "__main__":
    main()
