"""Pastes of known phases in three dimensions, imaged by simulated electrons.

To add scenes, write a module like `pore_scenes`: build volumes with `volumes`, list them as
`rendering.Scene`, and pass the list to `rendering.main`. `recording.fields` reads the result.
"""
