"""The paper's rules as it states them. `online` and `proof` hold their fast forms."""
