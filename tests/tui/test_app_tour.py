"""The guided tour, driven by keys."""

from dctaxi.tui.debugger.tour import LESSONS
from driving import using


async def test_the_tour_recovers_from_stray_keys_and_can_be_skipped():
    async with using("line") as user:
        for keys in ("! enter", "down down right", "s", "g", "G", "r right right r"):
            await user.press(keys)
        await user.sees("Tour 6/10")
        await user.press("tab " * 5)
        assert user.debugger.view.tour is None


async def test_the_tour_from_start_to_end():
    keys = [
        "down down right",
        "s",
        ", ,",
        ". .",
        "r right right r",
        "A h",
        "left left left s",
        "m",
        ", " * 8,
        "m",
    ]
    assert len(keys) == len(LESSONS)
    async with using("line") as user:
        await user.press("? !")
        for number, lesson in enumerate(keys, 1):
            await user.sees(f"Tour {number}/{len(LESSONS)}", LESSONS[number - 1].text.split()[-1])
            await user.press(lesson)
        assert (user.debugger.view.tour, user.debugger.editor.unsaved) == (None, False)
