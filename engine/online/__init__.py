"""DoubleCoverage, its trace, and the online algorithms it is compared with."""
