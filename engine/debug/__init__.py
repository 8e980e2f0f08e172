"""Conditions, breakpoints and shrinking."""
