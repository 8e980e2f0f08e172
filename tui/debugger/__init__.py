"""The state behind the screen, as plain objects."""
