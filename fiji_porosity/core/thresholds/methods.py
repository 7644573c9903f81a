"""The methods. Menus, dialogs, the command line and the report all derive from this list."""

from collections.abc import Callable
from dataclasses import dataclass

from fiji_porosity.core.histograms.curve import Construction, Curve
from fiji_porosity.core.thresholds import published, rules

Rule = Callable[[Curve], Construction]
CONTRAST, FIXED = "contrast", "fixed"


@dataclass(frozen=True)
class Method:
    """One way to find the threshold.

    Attributes
    ----------
    name, label
        As typed in options, and as shown to people.
    robust, published
        The rule under each convention. The paper has no code for overflow. The methods that are
        not the paper's have neither, since they read no cumulative curve.
    description
        Completes "The threshold was ..." in a methods section.
    line_labels, score_label
        What the rule's lines and scores are called in a plot.
    takes_sections
        Whether the user may give the sections that the lines are fitted to.
    """

    name: str
    label: str
    robust: Rule | None
    published: Rule | None
    description: str
    line_labels: tuple[str, ...] = ("lower line", "upper line")
    score_label: str = ""
    takes_sections: bool = False

    def convention(self, wanted: str) -> str:
        return "robust" if self.published is None else wanted


METHODS = {
    method.name: method
    for method in (
        Method(
            "overflow",
            "Overflow",
            rules.overflow,
            None,
            "the crossing of lines fitted to two straight sections of the cumulative histogram",
            takes_sections=True,
        ),
        Method(
            "triangle",
            "Triangle",
            rules.triangle,
            published.triangle,
            "the level where the cumulative histogram lies furthest from its chord between the "
            "start of the histogram and the hydrate peak",
            ("chord",),
            "distance from chord",
        ),
        Method(
            "moments",
            "Moments",
            rules.moments,
            rules.moments,
            "the level that preserves the first three moments of the histogram below the "
            "hydrate peak",
            ("share that keeps the moments",),
            "distance from that share",
        ),
        Method(
            "regression1",
            "Regression I",
            rules.regression1,
            published.regression1,
            "the level that splits the cumulative histogram below the hydrate peak into the two "
            "lines of least squared error",
            score_label="error of the two lines",
        ),
        Method(
            "regression2",
            "Regression II",
            rules.regression2,
            published.regression2,
            "the crossing of lines fitted to the cumulative histogram at its dark end and around "
            "the hydrate peak",
        ),
        Method(
            CONTRAST,
            "Contrast",
            None,
            None,
            "the grey of the pore walls, about half-way from the grey of the resin to that of the "
            "hydrates, in an image that was smoothed against noise and then given an unsharp mask",
        ),
        Method(FIXED, "Fixed Threshold", None, None, "a given grey value"),
    )
}
PAPER_METHODS = ("overflow", "triangle", "moments", "regression1", "regression2")
DEFAULT_METHOD = "regression2"
CONVENTIONS = ("robust", "published")
