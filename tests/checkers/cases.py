"""Small random cases of each kind. Their coordinates are few, so that ties and contacts are common."""

from collections.abc import Callable
from random import Random
from typing import Any

Json = Any
SIDE = 9


def point(draw: Random) -> list[int]:
    return [draw.randrange(-2, SIDE), draw.randrange(-2, SIDE)]


def obstacle(draw: Random) -> Json:
    (x, y), width, height = point(draw), draw.randrange(5), draw.randrange(5)
    blocks = draw.choice(["all", "all", "all", "horizontal", "vertical"])
    if draw.random() < 0.7:
        return {"rect": [x, y, x + width, y + height], "blocks": blocks}
    right, top = x + 3 + width, y + 2 + height
    notch = [[right - 1, top], [right - 1, y + 1], [x + 1, y + 1], [x + 1, top]]
    outline = [[x, y], [right, y], [right, top], *notch, [x, top]]
    outline = outline if draw.random() < 0.5 else [corner[::-1] for corner in outline]
    return {"polygon": outline, "blocks": blocks}


def surroundings(draw: Random, counts: list[int]) -> Json:
    obstacles = [obstacle(draw) for _ in range(draw.choice(counts))]
    return {"obstacles": obstacles, "seams": draw.choice(["open", "closed"])}


def plane(draw: Random) -> Json:
    return {
        "pins": [point(draw) for _ in range(draw.choice([1, 3, 5, 6, 7, 8]))],
        **surroundings(draw, [0, 2, 4, 6]),
    }


def limited(draw: Random) -> Json:
    pins = [point(draw) for _ in range(draw.choice([2, 4, 5, 6, 7]))]
    source = draw.randrange(len(pins))
    ways = [abs(x - pins[source][0]) + abs(y - pins[source][1]) for x, y in pins]
    limits = [draw.choice([None, way, way, way + 1, way + 4]) for way in ways]
    return {"pins": pins, "source": source, "max_path": limits, **surroundings(draw, [0, 0, 1, 3])}


def graph(draw: Random) -> Json:
    """Half have edges of nearly equal cost between terminals and other vertices, which make long proofs."""
    names, unit = draw.sample(range(40), draw.randint(2, 18)), draw.choice([1, 1, 3])
    terminals, others = names[: len(names) // 2], names[len(names) // 2 :]
    if draw.random() < 0.5:
        edges = [[u, v, 10**9 + draw.randrange(9)] for v in others for u in draw.choices(terminals, k=4)]
        return {"graph": {"edges": edges}, "terminals": terminals}
    edges = [[*draw.choices(names, k=2), unit * draw.randrange(6)] for _ in range(2 * len(names))]
    return {
        "graph": {"edges": edges},
        "terminals": [draw.sample(names, draw.randint(1, 2)) for _ in terminals],
    }


def layered(draw: Random) -> Json:
    count = draw.randint(1, 3)

    def shape() -> list[int]:
        x, y = point(draw)
        far = [x + draw.randrange(3), y + draw.randrange(3)] if draw.random() < 0.4 else []
        return [x, y, *far, draw.randrange(count)]

    case = surroundings(draw, [0, 1, 3])
    for block in case["obstacles"]:
        block["layers"] = draw.sample(range(count), draw.randint(1, count))
    ways = ["horizontal", "vertical"]
    # Values for delay change no cost.
    if count == 2:
        case["rc"] = {"resistance": 1, "capacitance": 1}
        ways += ["resistance", "via_resistance"]
    return {
        "layers": [{way: draw.randrange(4) for way in ways if draw.random() < 0.75} for _ in range(count)],
        "via_cost": [draw.randrange(4) for _ in range(count - 1)],
        "pins": [[shape() for _ in range(draw.randint(1, 2))] for _ in range(draw.randint(2, 5))],
        "feed_through": draw.random() < 0.5,
        **case,
    }


KINDS: dict[str, Callable[[Random], Json]] = {
    kind.__name__: kind for kind in (plane, limited, graph, layered)
}
