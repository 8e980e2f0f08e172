"""The Textual app: it sends keys to the debugger and shows the panels."""
