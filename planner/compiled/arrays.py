"""Operations on whole arrays, for compiled code."""

from planner.compiled import Floats, routine


@routine
def clear(values: Floats) -> None:
    for position in range(len(values)):
        values[position] = 0.0


@routine
def copy(target: Floats, source: Floats) -> None:
    for position in range(len(target)):
        target[position] = source[position]


@routine
def dot(first: Floats, second: Floats) -> float:
    """In four running sums: as quick as vector code, and the same digits on every processor."""
    whole = len(first) // 4
    a = b = c = d = 0.0
    for four in range(whole):
        a += first[4 * four] * second[4 * four]
        b += first[4 * four + 1] * second[4 * four + 1]
        c += first[4 * four + 2] * second[4 * four + 2]
        d += first[4 * four + 3] * second[4 * four + 3]
    for position in range(4 * whole, len(first)):
        a += first[position] * second[position]
    return (a + b) + (c + d)


@routine
def add_multiple(target: Floats, factor: float, source: Floats) -> None:
    for position in range(len(target)):
        target[position] += factor * source[position]
