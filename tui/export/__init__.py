"""Exporting by a file's ending, and recordings of the screen."""
