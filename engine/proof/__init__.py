"""The three analyses: potentials, the time-reversed dual, and the checks."""
