from dataclasses import replace

import numpy as np

import fiji_porosity as fp
from fiji_porosity.core.specimen.area import Part, find_area
from fiji_porosity.drawing import overlay
from fiji_porosity.imagej.asking.views import view_of, view_of_grains


def test_found_grains_are_counted_and_doubtful_paste_is_shown(synthetic):
    grains, doubtful = np.zeros((2, *synthetic.shape), bool)
    grains[:90, :240] = grains[270:, :240] = doubtful[:90, 336:] = True
    area = find_area(fp.Field(synthetic, 0.5)).without(Part.AGGREGATE, grains)
    view = view_of_grains(
        replace(area.marking(Part.POSSIBLE_AGGREGATE, doubtful), grain_diameter=126)
    )
    assert view.headline == "2 grains: 25.0 % of the field"
    assert "10.0 %" in view.details
    assert np.array_equal(dict(view.layers)[overlay.DOUBTFUL], doubtful)
    assert view.found["grain_diameter"] == "63 µm, 126 pixels"


def test_a_forgotten_selection_is_pointed_out(synthetic):
    region = np.zeros(synthetic.shape, bool)
    region[:180, :240] = True
    result = fp.measure(synthetic, region=region)
    assert view_of(result, [result]).details == "Measured in 25 % of the field."
