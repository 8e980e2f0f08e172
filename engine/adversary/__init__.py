"""The paper's lower-bound sequences (§6)."""
