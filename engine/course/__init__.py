"""Lessons: what they hold, the figures that they may name, and how an answer is judged."""
