"""How Python reaches Java's classes and arrays."""
