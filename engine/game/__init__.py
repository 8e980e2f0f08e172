"""The game between an algorithm and the adversary on one tree, solved exactly."""
