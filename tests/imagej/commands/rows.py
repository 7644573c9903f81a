"""The rows that a command should add."""

from fiji_porosity.tables import field_row


def scaled_row(title, result, slice=1):
    """For an image whose scale was set in ImageJ."""
    return field_row(title, slice, result) | {"Pixel_source": "ImageJ scale"}
