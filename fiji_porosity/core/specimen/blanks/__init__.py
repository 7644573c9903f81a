"""Where a program has filled part of an image with one value, for want of specimen.

Voids that are clipped to black are just as flat. What tells a fill is its straight outline.
"""
