"""The keys of each control that a question may use, and how to tell the learner of them."""

from dctaxi.engine.course.questions.question import Control

APP_KEYS = {"s": Control.CALL, "r": Control.RIDE, "*": Control.REPEAT, "u": Control.UNDO, "U": Control.UNDO}
"""Those that do on a page what they do in the playground."""
MARK, ERASE = " ", "backspace"


def label(control: Control, choices: int) -> str:
    own = {Control.CHECK: "Enter", Control.PICK: f"1-{choices}", Control.MARK: "Space", Control.STEP: ", ."}
    return own.get(control) or next(key for key, used in APP_KEYS.items() if used is control)


def advice(control: Control, choices: int) -> str:
    return {
        Control.CHECK: "Press `Enter`.",
        Control.PICK: f"Press a number from `1` to `{choices}`.",
        Control.MARK: "Move with the arrows, and press `Space` on a vertex to mark it.",
        Control.PLACE: f"`1` to `{choices}` put a taxi at the cursor, and `Space` the pickup.",
        Control.STEP: "Press `,` and `.` to step.",
        Control.CALL: "Move the cursor with the arrows, and press `s` to call.",
        Control.RIDE: "Move the cursor with the arrows, and press `r` for a ride.",
        Control.REPEAT: "Issue your pattern once, then repeat it with `*`.",
        Control.UNDO: "`u` takes a request back.",
        Control.RESET: "`R` starts again.",
    }[control]
