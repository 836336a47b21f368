"""The public items of a crate, read from its source so that nothing has to be compiled.

It follows `pub mod` and `pub use` from lib.rs. It knows just the Rust that these crates use, and raises an error
on a name that it cannot follow.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

NOISE = re.compile(r'//[^\n]*|r#".*?"#|"(?:\\.|[^"\\])*"|\'(?:\\.|[^\'\\])\'', re.DOTALL)
ATTRIBUTE = re.compile(r"#!?\[(?:[^\[\]]|\[[^\]]*\])*\]\s*")
NAMED = re.compile(
    r"(?:pub(?:\(.*?\))? )?(?:const (?=fn))?(struct|enum|trait|type|fn|const|static|mod) (\w+)"
)
OTHER_CRATES = ("hanan_", "num_", "proptest", "rayon", "std")
# Only the standard traits that strum derives are promised.
STRUM = {"EnumString": "FromStr", "VariantNames": ""}


@dataclass(frozen=True)
class Item:
    file: Path
    attributes: str
    head: str
    body: str

    @property
    def is_public(self) -> bool:
        return self.head.startswith("pub ") and "doc(hidden)" not in self.attributes

    def members(self, separator: str) -> list["Item"]:
        return list(split(self.file, self.body, separator))


def split(file: Path, text: str, separator: str) -> Iterator[Item]:
    """Cuts at each separator outside brackets. Where that is a semicolon, a block ends an item too."""
    opening, closing = ("([{", ")]}") if separator == ";" else ("([{<", ")]}>")
    start = depth = 0
    for at, character in enumerate((text := text.replace("->", "→")) + separator):
        depth += (character in opening) - (character in closing)
        if depth == 0 and (character == separator or character + separator == "};"):
            piece, start = " ".join(text[start : at + (character == "}")].split()), at + 1
            attributes = ""
            while found := ATTRIBUTE.match(piece):
                attributes, piece = attributes + found[0], piece[found.end() :]
            head, _, body = piece.replace("→", "->").partition("{")
            if piece:
                yield Item(file, attributes, head.strip(), body[:-1].strip())


@cache
def items(file: Path) -> list[Item]:
    return list(
        split(file, NOISE.sub(lambda found: "" if found[0][0] == "/" else '""', file.read_text()), ";")
    )


def module_file(folder: Path) -> Path | None:
    files = [folder / "lib.rs", folder / "mod.rs", folder.with_suffix(".rs")]
    return next((file for file in files if file.exists()), None)


def folder_of(file: Path) -> Path:
    return file.parent if file.stem in ("lib", "mod") else file.with_suffix("")


def imports(item: Item, prefix: str = "") -> Iterator[tuple[str, str]]:
    """The name and the path of all that a `use` brings in."""
    path = prefix + item.head.rpartition("use ")[2]
    if item.body:
        for member in item.members(","):
            yield from imports(member, path)
    else:
        path, _, alias = path.removesuffix("::self").partition(" as ")
        yield alias or path.rpartition("::")[2], path


def names(file: Path) -> Iterator[tuple[str, Item, str | None]]:
    """Each name of a module, the item that gives it, and its path if it is imported."""
    for item in items(file):
        if re.match(r"(pub\S* )?use ", item.head):
            for name, path in imports(item):
                if name != "*":
                    yield name, item, path
                elif isinstance(source := find(file, path[:-3]), Path):
                    public = (name for name, its, _ in names(source) if its.is_public)
                    yield from ((name, item, path[:-1] + name) for name in public)
        elif found := NAMED.match(item.head):
            yield found[2], item, None
        elif item.head == "fault_kinds!":
            variants = re.sub(r'= ""', "", item.body)
            attributes = "non_exhaustive" + "".join(re.findall(r"derive\(.*?\)", file.read_text()))
            yield "FaultKind", Item(file, attributes, "pub enum FaultKind", variants), None


def find(file: Path, path: str) -> Item | Path | None:
    """An item, the file of a module, or None for what is in another crate."""
    first, _, rest = path.partition("::")
    found: Item | Path | None
    if first == "crate":
        found = next(folder / "lib.rs" for folder in file.parents if folder.name == "src")
    elif first in ("self", "super"):
        found = file if first == "self" else module_file(folder_of(file).parent)
    elif any(item.head.endswith(f"mod {first}") for item in items(file)):
        found = module_file(folder_of(file) / first)
    elif first.startswith(OTHER_CRATES):
        found = None
    else:
        found = next((follow(file, *entry) for entry in names(file) if entry[0] == first != entry[2]), None)
    return find(found, rest) if rest and isinstance(found, Path) else found


def follow(file: Path, name: str, item: Item, source: str | None) -> Item | Path | None:
    if source:
        module, _, last = source.rpartition("::")
        # A function may have the name of its module.
        inner = find(file, module) if module else None
        same = (entry for entry in names(inner) if entry[0] == last) if isinstance(inner, Path) else iter(())
        entry = max(same, key=lambda entry: entry[1].is_public, default=None)
        return follow(inner, *entry) if entry and isinstance(inner, Path) else None
    return module_file(folder_of(file) / name) if item.head.endswith(f"mod {name}") else item


def exports(file: Path, prefix: str) -> Iterator[tuple[str, Item | str]]:
    for name, item, source in names(file):
        if item.is_public:
            found = follow(file, name, item, source)
            if isinstance(found, Path):
                yield from exports(found, f"{prefix}::{name}")
            elif found is None and not (source or "").startswith(OTHER_CRATES):
                raise LookupError(f"{file}: cannot follow `{name}`")
            else:
                yield f"{prefix}::{name}", found or f"use {source}"


def signature(item: Item) -> str:
    """Without what a caller cannot see: the names of parameters, and the values of constants."""
    head = item.head.removeprefix("pub ").replace("( ", "(").replace(", )", ")").replace("(mut self", "(self")
    if re.match(r"(const )?fn ", head):
        return re.sub(r"(?<=[( ])(mut )?[a-z_]\w*: ", "", head)
    return head.partition(" = ")[0] if head.startswith(("const ", "static ")) else head


def definition(path: str, item: Item) -> Iterator[str]:
    is_tuple = item.head.startswith("pub struct") and "(" in item.head and "(pub " not in item.head
    yield f"{path}: {signature(item).partition('(')[0] if is_tuple else signature(item)}"
    for traits in re.findall(r"derive\((.*?)\)", item.attributes):
        derived = (name.split("::")[-1] for name in re.findall(r"[\w:]+", traits))
        yield from (f"{path}: impl {STRUM.get(name, name)}" for name in derived if STRUM.get(name, name))
    if item.head.startswith("pub trait"):
        yield from (f"{path}: {signature(member)}" for member in item.members(";"))
    elif item.head.startswith(("pub struct", "pub enum")) and item.body:
        members = item.members(",")
        public = [member for member in members if member.is_public or "enum " in item.head]
        for member in public:
            fields = f" {{ {member.body.rstrip(',')} }}" if member.body else ""
            yield f"{path}: has {member.head.removeprefix('pub ')}{fields}"
        # A new member would break a literal or a match.
        if public == members and "non_exhaustive" not in item.attributes:
            yield f"{path}: has just these {len(members)} members"


def promises(source: Path, crate: str) -> Iterator[str]:
    paths: dict[Item, str] = {}
    for path, item in exports(source / "lib.rs", crate):
        yield from [f"{path}: {item}"] if isinstance(item, str) else definition(path, item)
        paths |= {} if isinstance(item, str) else {item: path}
    for block in (item for file in sorted(source.rglob("*.rs")) for item in items(file)):
        found = re.match(r"impl(?:<.*?>)? (?:(.+) for )?(\w+)", block.head)
        owner = found and find(block.file, found[2])
        if found and isinstance(owner, Item) and owner in paths:
            if found[1]:
                yield f"{paths[owner]}: impl {re.sub(r'([a-z]+::)+', '', found[1])}"
            yield from (
                f"{paths[owner]}: {signature(member)}" for member in block.members(";") if member.is_public
            )
