"""Lesson files, the course that ships with dctaxi, and a learner's progress."""
