"""Steps as SVG, TikZ and CSV."""
