"""All that dctaxi reads from or writes to disk. The names in `__all__` are the public API."""

from importlib import import_module
from typing import TYPE_CHECKING

from dctaxi.saved.sessions.session_files import load, save, shipped

if TYPE_CHECKING:
    from dctaxi.saved.figures.export import export
    from dctaxi.saved.figures.notebook import step_figure, step_table
    from dctaxi.saved.proofs.ratio_certificates import certify_ratio

__all__ = ["certify_ratio", "export", "load", "save", "shipped", "step_figure", "step_table"]

# Loaded on first use, so that the app starts without them.
_MODULES = {
    "certify_ratio": "proofs.ratio_certificates",
    "export": "figures.export",
    "step_figure": "figures.notebook",
    "step_table": "figures.notebook",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
