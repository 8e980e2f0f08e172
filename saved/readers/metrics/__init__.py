"""Points, stations and distance matrices."""
