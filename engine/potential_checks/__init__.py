"""Testing a potential on every configuration that a tree can reach."""
