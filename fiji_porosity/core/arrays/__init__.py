"""Small tools for large arrays."""
