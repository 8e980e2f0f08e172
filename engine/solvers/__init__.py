"""Finite games in arrays, solved exactly. Nothing here knows an algorithm by name."""
