"""Names on a map, each where it hides nothing. Lengths are in points."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from planner.compiled import Floats
from planner.report import palette

_SIZE = 8.0
_HALF_HEIGHT = 4.6
_SIDES = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1)])
_LEADERS = (14.0, 30.0, 50.0)  # how far a name that matters may move, on a line


class Labeller:
    """The first name asked for gets the first choice of place."""

    def __init__(self, axes: Axes, marks: Floats, ink: Floats) -> None:
        """`marks` are the x, y and radius of what must stay visible; `ink` had better."""
        self.axes, self.ink = axes, ink
        self.taken = np.column_stack([marks, marks[:, 2]])  # boxes: a centre and half the size
        self.room = np.array([axes.get_xlim()[1], axes.get_ylim()[1]])

    def place(
        self, name: str, at: Floats, radius: float, *, insist: bool, colour: str = "black"
    ) -> None:
        """A name with no room is left out."""
        font = FontProperties(size=_SIZE)
        width = text_to_path.get_text_width_height_descent(name, font, ismath=False)[0]
        half = np.array([0.54 * width + 1, _HALF_HEIGHT])
        for leader in (0.0, *_LEADERS) if insist else (0.0,):
            reach = (radius + 1 + leader) * _SIDES / np.linalg.norm(_SIDES, axis=1)[:, None]
            if (side := self._best(at + reach + _SIDES * half, half)) is None:
                continue
            near, centre = at + reach[side], at + reach[side] + _SIDES[side] * half
            self.taken = np.vstack([self.taken, [*centre, *half]])
            backing = {"boxstyle": "square,pad=0.05", "fc": "white", "ec": "none", "alpha": 0.8}
            style = {"size": _SIZE, "color": colour, "bbox": backing, "zorder": 9}
            self.axes.text(*centre, name, ha="center", va="center_baseline", **style)  # type: ignore[arg-type, call-arg]
            if leader:
                self.axes.plot(*np.array([at, near]).T, color=palette.MUTED, lw=0.4, zorder=4)
            return

    def _best(self, centres: Floats, half: Floats) -> int | None:
        apart = np.abs(centres[:, None] - self.taken[:, :2]) >= 0.9 * self.taken[:, 2:] + half
        inside = ((centres >= half) & (centres <= self.room - half)).all(axis=1)
        free = np.flatnonzero(apart.any(axis=2).all(axis=1) & inside)
        hidden = (np.abs(centres[free, None] - self.ink) < half).all(axis=2).sum(axis=1)
        return int(free[hidden.argmin()]) if len(free) else None
