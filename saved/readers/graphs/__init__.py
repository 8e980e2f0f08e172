"""Trees and graphs, from their own formats and from tables."""
