"""What the figures mean, in plain words."""
