"""All that dctaxi reads from or writes to disk. The names in `__all__` are the public API."""

from dctaxi.saved.session_files import load, save, shipped

__all__ = ["load", "save", "shipped"]
