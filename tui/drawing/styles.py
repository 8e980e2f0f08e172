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
    "ground": ("#2f8f86", "#5fb8ae"),
    "raised": ("#ffd23f", "#d98a00"),
    "raised-top": ("#8a7430", "#eac27c"),
    "ground-under-raised": ("#2f8f86 on #8a7430", "#5fb8ae on #eac27c"),
    "dug": ("#ff9d5c", "#c2410c"),
    "ahead": ("#333b4e", "#d5d9e2"),
    "spare": ("#6fdc8c", "#2f9e55"),
    "spare-top": ("#3f7852", "#95cca6"),
    "cost-area-under-spare": ("#5585c9 on #3f7852", "#7fa9e6 on #95cca6"),
    "over": ("#ff6b6b", "#c81e1e"),
    "over-top": ("#c45557", "#d55554"),
    "cost-area-under-over": ("#5585c9 on #c45557", "#7fa9e6 on #d55554"),
    "ahead-top": ("#222836", "#e8e9ec"),
    "ahead-under-ahead": ("#333b4e on #222836", "#d5d9e2 on #e8e9ec"),
    "cost-area": ("#5585c9", "#7fa9e6"),
    "potential-area": ("#9877c9", "#b495e6"),
    "dual-area": ("#2f8f86", "#5fb8ae"),
    "rival": ("bold #7db4ff", "bold #1a5fc4"),
    "lit": ("bold #12151c on #c9a3ff", "bold #ffffff on #7337c9"),
    "tab": ("bold #12151c on #7db4ff", "bold #ffffff on #1a5fc4"),
    "good": ("bold #6fdc8c", "bold #137a38"),
    "bad": ("bold #ff6b6b", "bold #c81e1e"),
}
STYLES = {
    dark: {role: on_dark if dark else on_light for role, (on_dark, on_light) in _ROLES.items()}
    for dark in (True, False)
}
