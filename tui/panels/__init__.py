"""One painter for each panel: a function from the debugger and a size to lines."""
