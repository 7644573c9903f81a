"""Where on a screen a window hides the least."""

from collections.abc import Sequence
from typing import NamedTuple


class Bounds(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    @property
    def right(self) -> int:
        return self.x + self.width

    @property
    def bottom(self) -> int:
        return self.y + self.height

    def overlap(self, other: "Bounds") -> int:
        across = min(self.right, other.right) - max(self.x, other.x)
        down = min(self.bottom, other.bottom) - max(self.y, other.y)
        return max(0, across) * max(0, down)

    def within(self, screen: "Bounds") -> "Bounds":
        """Moved onto the screen. Of a box that is too large, the title bar stays in reach."""
        x = max(screen.x, min(self.x, screen.right - self.width))
        y = max(screen.y, min(self.y, screen.bottom - self.height))
        return self._replace(x=x, y=y)


def clearest_place(
    wanted: Bounds, screen: Bounds, others: Sequence[tuple[Bounds, float]]
) -> Bounds:
    """The place nearest to the wanted one, among those that cover least of the other boxes.

    Each of these comes with the harm that covering one of its pixels does.
    """
    boxes = [screen, *(box for box, _ in others)]
    xs = {wanted.x, *(x for box in boxes for x in (box.x, box.right, box.x - wanted.width))}
    ys = {wanted.y, *(y for box in boxes for y in (box.y, box.bottom, box.y - wanted.height))}

    def cost(place: Bounds) -> tuple[float, int]:
        harm = sum(weight * place.overlap(box) for box, weight in others)
        return harm, abs(place.x - wanted.x) + abs(place.y - wanted.y)

    places = (wanted._replace(x=x, y=y).within(screen) for x in sorted(xs) for y in sorted(ys))
    return min(places, key=cost)
