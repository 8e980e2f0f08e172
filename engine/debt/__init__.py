"""The debt potential: this project's own bound for every tree. docs/results.md has the proof."""
