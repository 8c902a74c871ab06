"""The colours, as colour-blind readers and a grey printer see them.

The matrices are those of Machado, Oliveira and Fernandes (2009) at full severity, for linear RGB.
"""

import numpy as np
import pytest
from matplotlib.colors import to_rgb

from planner.report import palette

EYES = {
    "grey print": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
LIGHT_TO_DARK = {
    "stacked costs": (palette.PALE, palette.SKY, palette.ORANGE, palette.MUTED, palette.INK),
    "the winner's bar": (palette.SKY, palette.BLUE),
    "branches": (palette.GREY, palette.BLUE, palette.INK),
    "risk": palette.RISK,
    "heat": palette.HEAT,
}


def lightness(colour, eye):
    """CIE L*, from 0 to 100."""
    rgb = np.array(to_rgb(colour))
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    return 116 * np.cbrt(np.clip(eye @ linear, 0, 1) @ [0.2126, 0.7152, 0.0722]) - 16


@pytest.mark.parametrize("eye", EYES)
@pytest.mark.parametrize("group", LIGHT_TO_DARK)
def test_colours_that_stand_together_differ_in_lightness_alone(group, eye):
    steps = -np.diff([lightness(colour, np.array(EYES[eye])) for colour in LIGHT_TO_DARK[group]])
    assert steps.min() >= 10
