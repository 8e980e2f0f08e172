"""Moving through an outline, as a debugger steps over and out of calls."""

from dctaxi.engine.errors import DctaxiError
from dctaxi.tui.debugger.debugger import Debugger


def over(debugger: Debugger, way: int) -> None:
    """Past the whole sub-sequence that starts here, or else past one request."""
    playback, session = debugger.playback, debugger.session
    ahead = playback.request_ahead(way)
    for section in session.outline.around(ahead) if playback.request_done else ():
        edge = section.first if way > 0 else section.last
        # A section that holds everything is entered: stepping over it would only be `G`.
        if edge == ahead and (section.first, section.last) != (1, len(session.requests)):
            return playback.seek(section.last if way > 0 else section.first - 1)
    return playback.request(way)


def out(debugger: Debugger, way: int) -> None:
    """To the end, or back to the start, of the innermost sub-sequence."""
    playback, outline = debugger.playback, debugger.session.outline
    if not outline:
        raise DctaxiError("this session has no sub-sequences; an adversary's has (press n)")
    for section in outline.around(playback.request_ahead(way))[-1:]:
        playback.seek(section.last if way > 0 else section.first - 1)
