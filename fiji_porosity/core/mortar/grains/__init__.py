"""Finding aggregate by its texture.

Unless a comment gives another source, each number here was set by trial on the fields of
benchmarks/aggregate.py: synthetic mortars, two real fields of concrete and four real pastes.
"""
