"""Aggregate, found by its texture."""
