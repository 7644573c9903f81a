"""Where a program has filled part of an image with one value, for want of specimen.

Voids that are clipped to black are just as flat. What tells a fill is its straight outline.
The numbers in this folder were chosen on fills painted into pastes, also after JPEG, and on pores,
voids and cracks that were clipped to black.
"""
