"""One painter for each panel: a function from a snapshot and a size to lines."""
