"""The paper as it stands, a file for each section. `online` and `proof` hold the fast forms."""
