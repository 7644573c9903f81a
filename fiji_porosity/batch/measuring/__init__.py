"""What a run measures, in which order, and the work on each field."""
