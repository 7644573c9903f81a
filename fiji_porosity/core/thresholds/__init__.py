"""From the analysed pixels to a threshold."""
