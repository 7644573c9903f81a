"""Clinker: which bright phase it is, and its grains."""
