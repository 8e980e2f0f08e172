"""Metrics that are not trees, and their random HSTs."""
