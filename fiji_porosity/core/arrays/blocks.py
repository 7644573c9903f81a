"""Work through an image a few rows at a time, so that temporary arrays stay small."""


def row_blocks(height: int, width: int, pixels: int = 2**18) -> list[slice]:
    """Blocks of whole rows with at most so many pixels each, or else of one row."""
    rows = max(1, pixels // width)
    return [slice(top, min(top + rows, height)) for top in range(0, height, rows)]
