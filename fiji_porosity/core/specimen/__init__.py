"""Which pixels are specimen, and what their grey values are."""
