"""From the rows of fields to the statistics of their samples."""
