"""Sequences that hurt DoubleCoverage: the paper's, and the worst on a given tree."""
