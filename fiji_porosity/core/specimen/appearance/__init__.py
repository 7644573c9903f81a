"""Whether a field looks like one evenly imaged paste, which its histogram cannot tell.

Each check first glances at a few rows, and looks closer only where those raise a doubt.
"""
