"""The field that a macro's run has open: what passes between the run and the macro's command.

It is not kept with the image, since a macro's own steps may measure a duplicate.
"""

import dataclasses
from dataclasses import dataclass, replace

import numpy as np

from fiji_porosity.core.clinker.agreement import Vote
from fiji_porosity.core.field import Field
from fiji_porosity.core.fitter import Shared
from fiji_porosity.core.options import Options
from fiji_porosity.core.result import Result
from fiji_porosity.core.sample_pool import mixed_depths
from fiji_porosity.errors import PorosityError
from fiji_porosity.warnings import macros as warn


@dataclass(eq=False)
class RunField:
    """The run gives the first four, and the commands leave what they have `measured`.

    Attributes
    ----------
    options
        The run's, with the water/cement ratio of this field's sample.
    shared, clinker
        The sample's thresholds, and the phase that its fields agree on, if it has any.
    measured
        For each choice of methods, the last results and the options that they were found with.
    """

    as_read: Field
    options: Options
    shared: Shared | None
    clinker: Vote | None
    measured: dict[str, tuple[list[Result], Options]] = dataclasses.field(default_factory=dict)

    def sharing(self, field: Field, options: Options) -> Field:
        """The field as the macro has left it, with a warning if the thresholds may not suit it."""
        for method in set(options.methods) - set(self.options.methods):
            raise PorosityError(
                f"Bad option: the sample has no threshold by {method}. Give Ext.startRun every "
                "method that the macro runs."
            )
        # ImageJ holds any other type than 8 and 16 bits as float32.
        read, own = self.as_read.pixels, field.pixels.dtype
        if np.array_equal(field.pixels, read.astype(own, copy=False), equal_nan=True):
            return field
        if own.kind != "f" and own != read.dtype:
            raise mixed_depths(own, read.dtype)
        return replace(field, warnings=(*field.warnings, warn.CHANGED_SINCE_POOLING()))


current: RunField | None = None
