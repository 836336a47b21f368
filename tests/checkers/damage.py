"""Ways to damage a certificate, or its case. Many leave it valid, which tests more than a refusal does."""

import json
from collections.abc import Iterator
from itertools import pairwise
from random import Random

from cases import Json, obstacle, point

EXTREMES = [
    sign * (2**bits - less) for bits in (31, 32, 59, 63, 64, 126, 127) for less in (0, 1) for sign in (1, -1)
]
WORDS: list[Json] = [
    None,
    True,
    1.0,
    "",
    [],
    {},
    "cut-off",
    "optimal",
    "bounded",
    "infeasible",
    "plane",
    "hanan-grid",
]
PROOFS = [
    "half-perimeter",
    "buried-pin",
    {"distant-pin": 1},
    {"grid": [{"leaf": {"unreachable": 1}}]},
    "zero",
    "no-piece",
]


def places(value: Json) -> Iterator[tuple[Json, Json]]:
    """Each list or object within the value, with each of its keys."""
    for key in range(len(value)) if isinstance(value, list) else value if isinstance(value, dict) else ():
        yield value, key
        yield from places(value[key])


def edit(draw: Random, value: Json) -> None:
    """Changes, drops, repeats or swaps something, at any depth."""
    every = list(places(value))
    if draw.random() < 0.4:
        every = [
            (holder, key)
            for holder, key in every
            if isinstance(holder, dict) or isinstance(holder[key], dict | str)
        ]
    if not every:
        return
    holder, key = draw.choice(every)
    old, luck = holder[key], draw.random()
    if type(old) is int and luck < 0.85:
        holder[key] = draw.choice(
            [old + 1, old - 1, old + 1, old - 1, 0, 2 * old, -old, draw.choice(EXTREMES)]
        )
    elif isinstance(holder, list) and luck < 0.9:
        other = draw.randrange(len(holder))
        if luck < 0.3:
            holder.insert(other, json.loads(json.dumps(old)))
        elif luck < 0.6:
            holder[key], holder[other] = holder[other], old
        else:
            del holder[key]
    elif draw.random() < 0.3:
        del holder[key]
    else:
        holder[key] = list(old.values()) if isinstance(old, dict) and luck < 0.5 else draw.choice(WORDS)


def tree_field(case: Json) -> str:
    return "edges" if "graph" in case else "segments" if "layers" in case else "wires"


def cost(case: Json, tree: Json) -> int:
    """Of the tree's union, if it is legal."""
    if "graph" in case:
        pairs = {frozenset(pair) for pair in tree}
        return sum(edge[2] for edge in case["graph"]["edges"] if frozenset(edge[:2]) in pairs)
    layers = case.get("layers", [{"horizontal": 1, "vertical": 1}])
    vias = case.get("via_cost", 0)
    vias = [*vias, 0] if isinstance(vias, list) else [vias] * len(layers)
    rates = [
        [layer.get("horizontal", 0), layer.get("vertical", 0), via]
        for layer, via in zip(layers, vias, strict=True)
    ]
    units = set()
    for part in tree:
        low, high = sorted([*end, 0][:3] for end in (part[: len(part) // 2], part[len(part) // 2 :]))
        for axis in range(3):
            units |= {(axis, *low[:axis], at, *low[axis + 1 :]) for at in range(low[axis], high[axis])}
    return sum(rates[unit[3]][unit[0]] for unit in units if 0 <= unit[3] < len(layers))


def claim(certificate: Json, bound: int | None) -> None:
    """Makes the claims those that follow from this bound."""
    length = certificate.get("length")
    lower = bound if bound is None or type(length) is not int else min(bound, length)
    certificate.update(
        lower=lower, status="infeasible" if lower is None else "optimal" if lower == length else "bounded"
    )


def redraw(draw: Random, case: Json, certificate: Json) -> None:
    """Adds a way from some point of the tree or near it, and may drop a part. The claims follow."""
    tree = certificate[tree_field(case)] or []
    if "graph" in case:
        tree += [edge[:2][:: draw.choice([1, -1])] for edge in case["graph"]["edges"] if draw.random() < 0.05]
    else:
        size = 3 if "layers" in case else 2
        way = [draw.choice(tree)[:size] if tree and draw.random() < 0.9 else [*point(draw), 0][:size]]
        for axis in draw.choices(range(size), k=draw.randint(0, 3)):
            step = draw.randint(-3, 3) if axis < 2 else draw.randint(-1, 1)
            way.append([at + step * (index == axis) for index, at in enumerate(way[-1])])
        tree += [a + b for a, b in pairwise(way)]
    if tree and draw.random() < 0.25:
        del tree[draw.randrange(len(tree))]
    certificate.update({tree_field(case): tree, "length": cost(case, tree)})
    claim(certificate, certificate["lower"])


def move_case(draw: Random, case: Json, certificate: Json) -> None:
    """Changes the case, and the certificate's copy of it, under the old proof."""
    if "graph" in case:
        for edge in case["graph"]["edges"]:
            edge[2] = max(0, edge[2] + draw.choices([0, -1, 1], [16, 1, 1])[0])
        return
    copy, luck = certificate.get("problem", {"obstacles": [], "max_path": []}), draw.random()
    if luck < 0.25:
        copy["closed_seams"] = case.get("seams") != "closed"
        case["seams"] = "closed" if copy["closed_seams"] else "open"
    elif luck < 0.5 and "layers" in case:
        case["feed_through"] = not case.get("feed_through", True)
    elif luck < 0.5 and copy["max_path"] and isinstance(case["max_path"], list):
        pair = draw.choice(copy["max_path"])
        case["max_path"][pair[0]] = pair[1] = max(0, pair[1] + draw.randint(-3, 3))
    else:
        # On the lines of two pins, so that the vertices keep their numbers.
        ends = [pin[0] if isinstance(pin[0], list) else pin for pin in draw.choices(case["pins"], k=2)]
        (x1, x2), (y1, y2) = (sorted(end[axis] for end in ends) for axis in (0, 1))
        blocks = obstacle(draw)["blocks"]
        case.setdefault("obstacles", []).append({"rect": [x1, y1, x2, y2], "blocks": blocks})
        copy["obstacles"].append([blocks, [[x1, y1], [x2, y1], [x2, y2], [x1, y2]]])
    if draw.random() < 0.5:
        certificate.update({tree_field(case): None, "length": None})
        claim(certificate, certificate["lower"])


def split(draw: Random, case: Json, proof: Json) -> None:
    """Branches where the engine did not, with the old steps on both sides. Few small cases need a branch."""
    branch: Json
    for holder, key in list(places(proof)):
        if key == "steps" and holder[key]:
            at = draw.randrange(len(holder[key]))
            branch, other = draw.randrange(12), draw.choice([holder[key][at:], ["cut-off"]])
        elif key == "grid":
            corners = [corner for block in case.get("obstacles", []) for corner in block.get("polygon", [])]
            corners += [
                block["rect"][k : k + 2]
                for block in case.get("obstacles", [])
                if "rect" in block
                for k in (0, 2)
            ]
            ends, axis = [list(end) for end in [draw.choice(case["pins"])] * 2], draw.randrange(2)
            lines = sorted({place[axis] for place in case["pins"] + corners})
            near = max(0, lines.index(ends[0][axis]) - draw.randrange(2))
            ends[0][axis], ends[1][axis] = draw.sample((lines[near : near + 2] * 2)[:2], 2)
            unreachable = [{"leaf": {"unreachable": draw.randrange(len(case["pins"]))}}]
            at, branch = 0, ends[0] + ends[1]
            other = draw.choice([holder[key], holder[key], unreachable])
        else:
            continue
        holder[key] = json.loads(
            json.dumps([*holder[key][:at], {"branch": branch}, *holder[key][at:], *other])
        )


def retype(draw: Random, text: bytes) -> bytes:
    at = draw.randrange(len(text))
    typed = draw.choice(
        [b"", b" ", b"\n", b"0", b"-", b".0", b"e0", b",", b'"', b"]", b"}", b"\\", b"\xff", b"\0"]
    )
    slip = text[:at] + typed + text[at + draw.randrange(2) :]
    forms = [
        text[:at],
        b"\xef\xbb\xbf" + text + b"\r\n",
        text[:-1] + b',"lower":0}',
        text.replace(b"a", b"\\u0061", 2),
    ]
    return draw.choice([slip] * 8 + forms)


def damage(draw: Random, case: Json, certificate: Json) -> bytes:
    """The text of the damaged certificate. Both arguments may be changed."""
    for _ in range(draw.choice([0, 0, 0, 1, 1, 3])):
        split(draw, case, certificate["proof"])
    luck = draw.random()
    if luck < 0.25:
        redraw(draw, case, certificate)
    elif luck < 0.4:
        move_case(draw, case, certificate)
    elif luck < 0.45:
        certificate["proof"] = draw.choice(PROOFS)
    elif luck < 0.8:
        for _ in range(draw.choice([0, 1, 1, 2])):
            edit(draw, certificate["proof"])
    elif luck < 0.9:
        edit(draw, certificate)
    text = json.dumps(certificate, separators=(",", ":")).encode()
    return text if luck < 0.9 else retype(draw, text)
