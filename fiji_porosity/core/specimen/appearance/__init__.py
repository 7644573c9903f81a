"""Whether a field looks like one evenly imaged paste, which its histogram cannot tell.

Each check first reads a coarse grid, and a finer one only where that shows a fault.
"""
