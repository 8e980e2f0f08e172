"""All that dctaxi reads from or writes to disk. The names in `__all__` are the public API."""

from importlib import import_module
from typing import TYPE_CHECKING

from dctaxi.saved.sessions.files import load, save, shipped

if TYPE_CHECKING:
    from dctaxi.saved.figures.export import export
    from dctaxi.saved.figures.notebook import step_figure, step_table

__all__ = ["export", "load", "save", "shipped", "step_figure", "step_table"]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The figures are loaded on first use, so that the app starts without them."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(
            import_module(f"{__name__}.figures.{'export' if name == 'export' else 'notebook'}"), name
        )
