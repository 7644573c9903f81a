"""The five methods of the paper, which find a threshold on the cumulative histogram."""
