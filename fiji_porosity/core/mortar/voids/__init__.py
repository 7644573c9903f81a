"""Dark bodies that are not capillary pores."""
