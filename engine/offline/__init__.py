"""The offline optimum and the linear programs."""
