"""What the keys do when they need a dialog or a long task. Loaded on the first such key."""
