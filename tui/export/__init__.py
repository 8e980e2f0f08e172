"""Steps as figures, tables and recordings."""
