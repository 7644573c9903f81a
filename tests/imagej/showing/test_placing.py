import numpy as np
import pytest

from fiji_porosity.imagej.showing.placing import Bounds, clearest_place

SCREEN = Bounds(-400, 30, 400, 300)  # a second screen, left of the first


def test_a_window_that_covers_nothing_stays():
    wanted = Bounds(-100, 40, 50, 50)
    assert clearest_place(wanted, SCREEN, [(Bounds(-400, 30, 200, 300), 1)]) == wanted


def test_where_something_must_be_covered_it_is_what_matters_less():
    image, row = Bounds(-400, 30, 200, 300), Bounds(-200, 30, 200, 300)
    place = clearest_place(Bounds(-150, 50, 100, 100), SCREEN, [(image, 1), (row, 30)])
    assert place == Bounds(-300, 50, 100, 100)


def test_a_window_larger_than_the_screen_keeps_its_title_bar_in_reach():
    assert clearest_place(Bounds(0, 0, 500, 500), SCREEN, [])[:2] == SCREEN[:2]


@pytest.mark.parametrize("seed", range(20))
def test_a_clear_place_is_found_whenever_there_is_one(seed):
    random = np.random.default_rng(seed)
    wanted, *others = [
        Bounds(0, 0, *(10 * random.integers(5, 20, 2)))
        ._replace(x=10 * random.integers(-40, 0), y=10 * random.integers(3, 33))
        .within(SCREEN)
        for _ in range(5)
    ]

    def is_clear(box):
        return not any(box.overlap(other) for other in others)

    grid = [wanted._replace(x=x, y=y) for x in range(-400, 0, 10) for y in range(30, 330, 10)]
    place = clearest_place(wanted, SCREEN, [(other, 1) for other in others])
    assert place == place.within(SCREEN)
    assert is_clear(place) == any(is_clear(box.within(SCREEN)) for box in grid)
