"""The output folder, and the files that a run writes into it."""
