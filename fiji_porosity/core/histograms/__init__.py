"""The histogram of the analysed pixels, its landmarks, and whether it is that of a paste."""
