"""What the command and the app export: the library's formats, and one that needs the screen."""

from dctaxi.saved.figures.export_formats import FORMATS, Format

ALL_FORMATS = FORMATS | {".cast": Format("dctaxi.tui.export.cast:cast_lines")}
