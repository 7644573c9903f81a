"""Reading an open image."""
