"""The contrast method, and the phases that follow from it: cuts between the greys of phases."""
