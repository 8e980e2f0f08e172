"""The adversary's exact game."""

from workloads import DCTAXI, process


def worst():
    for arity in (3, 4):
        usage = process(DCTAXI, "worst", "--tree", f"kary:{arity},2", "-k", str(arity))
        yield (
            f"`worst --tree kary:{arity},2 -k {arity}`",
            f"{usage.seconds:.1f} s, {usage.megabytes:.0f} MB",
            "",
            "",
        )
