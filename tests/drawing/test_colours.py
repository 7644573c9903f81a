import cv2
import numpy as np
import pytest

from fiji_porosity.drawing import overlay
from fiji_porosity.drawing.colours import as_rgb

# Linear red, green and blue as each kind of vision sees them (Machado and others, 2009).
VISIONS = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
GREY_BENEATH = {
    overlay.CLINKER: 200,
    overlay.AGGREGATE: 125,
    overlay.PORES: 30,
    overlay.OUTSIDE: 20,
}


def seen(layer, vision):
    painted = layer.opacity * np.array(as_rgb(layer.colour))
    linear = ((painted + (1 - layer.opacity) * GREY_BENEATH[layer]) / 255) ** 2.2
    rgb = np.float32(np.dot(VISIONS[vision], linear).clip(0, 1) ** (1 / 2.2))
    return cv2.cvtColor(rgb[None, None], cv2.COLOR_RGB2Lab)


@pytest.mark.parametrize("vision", VISIONS)
@pytest.mark.parametrize("layer", [overlay.CLINKER, overlay.OUTSIDE], ids=["clinker", "outside"])
def test_large_layers_differ_with_any_colour_vision(layer, vision):
    for other in GREY_BENEATH.keys() - {layer}:
        assert np.linalg.norm(seen(layer, vision) - seen(other, vision)) > 28
