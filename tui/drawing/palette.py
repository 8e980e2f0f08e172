"""The style of each role, on dark and on light. Every colour's meaning also has a glyph."""

BACKGROUND = {True: "#12151c", False: "#fbfaf7"}
FOREGROUND = {True: "#dfe3ec", False: "#1d2330"}

_ROLES = {
    "": ("none", "none"),
    "strong": ("bold", "bold"),
    "dim": ("#8b94a7", "#626b7d"),
    "border": ("#465066", "#a9b0bf"),
    "edge": ("#6b7690", "#7b8497"),
    "accent": ("bold #7db4ff", "bold #1a5fc4"),
    "cursor": ("bold reverse", "bold reverse"),
    "route": ("bold #ffd23f", "bold #a86a00"),
    "moving": ("bold #12151c on #ffd23f", "bold #1d2330 on #ffd23f"),
    "taxi": ("bold #ffd23f", "bold #a86a00"),
    "matched": ("bold #6fdc8c", "bold #137a38"),
    "offline": ("bold #ff9d5c", "bold #c2410c"),
    "pickup": ("bold #ff7eb6", "bold #c0177a"),
    "pickup-cursor": ("bold reverse #ff7eb6", "bold reverse #c0177a"),
    "dropoff": ("bold #6fdc8c", "bold #137a38"),
    "cost": ("bold #7db4ff", "bold #1a5fc4"),
    "potential": ("bold #c9a3ff", "bold #7337c9"),
    "dual": ("bold #4fd8cb", "bold #08786f"),
    "rewritten": ("bold #ff9d5c", "bold #c2410c"),
    "good": ("bold #6fdc8c", "bold #137a38"),
    "bad": ("bold #ff6b6b", "bold #c81e1e"),
}
STYLES = {dark: {role: pair[not dark] for role, pair in _ROLES.items()} for dark in (True, False)}
