"""The user font that DABIT boards ship with, and the characters that look like its symbols."""

import unicodedata
from collections.abc import Mapping

# Runs of symbols, by the number of the first. From appendix 5 of the HEX manual.
_RUNS = {
    0: "☺☻♥♣♠☎◀▶▲▼⬅➡⬆⬇",
    14: "←→↑↓↔✖",
    92: "₩",
    128: "≈±≥≤÷½¼",
    136: "日月火水木金土年",
    145: "αβγσμτπΣΦθΩδ∞φ∈∩√ⁿ²℃℉",
    167: "◆▪•◘",
    172: "◙♂♀♪♬☼↕‼¶§▬∟『』",
    187: "░▒▓°",
    192: "↵🚹🚺🚶♿🚌🚗🚧⚠👍",
}
STANDARD = {char: n for first, run in _RUNS.items() for n, char in enumerate(run, first)}
_FULL_WIDTH = 0xFEE0  # from an ASCII character to its full-width form
# What each number shows. 32 to 126 are ASCII at full width.
PICTURES = {32: " "} | {n: chr(n + _FULL_WIDTH) for n in range(33, 127)}
PICTURES |= {number: char for char, number in STANDARD.items()}

# Each character, and those that it stands in for. They must mean the same, as no warning is given:
# a woman is not the ladies' toilet, nor a runner a pedestrian.
_LIKENESSES = {
    "☺": "🙂😀😃😄😁😊",
    "♥": "❤♡❣❥💓💕💖💗💙💚💛💜💝🖤🤍🤎🧡🩵🩶🩷",
    "♣": "♧☘🍀",
    "♠": "♤",
    "☎": "☏✆📞🕿",
    "◀": "◁◂◃◄◅⏴⏪⯇",
    "▶": "▷▸▹►▻⏵⏩⯈➤➢➣",
    "▲": "△▴▵⏶⏫⯅🔺🔼",
    "▼": "▽▾▿⏷⏬⯆🔻🔽",
    "⬅": "⇦⇐⟸🡄🡸👈☜",
    "➡": "⇨⇒⟹⮕➔➜➞➠🡆🡺👉☞",
    "⬆": "⇧⇑🡅🡹👆☝",
    "⬇": "⇩⇓🡇🡻👇☟",
    "←": "⟵⇠⭠🠈🡐🡠",
    "→": "⟶⇢⭢➙➝🠊🡒🡢",
    "↑": "⇡⭡🠉🡑🡡",
    "↓": "⇣⭣🠋🡓🡣",
    "↔": "⟷⇔⬌",
    "↕": "⇕⬍",
    "↵": "↩⏎↲",
    "✖": "✕✗✘❌❎🗙",
    "≈": "≒≃≅",
    "≥": "≧⩾",
    "≤": "≦⩽",
    "÷": "➗",
    "μ": "\N{MICRO SIGN}",
    "Ω": "\N{OHM SIGN}",
    "Σ": "∑",
    "φ": "ϕ",
    "∞": "♾",
    "°": "º˚",
    "◆": "♦◇◈⬥🔶🔷🔸🔹",
    "▪": "■◾◼⬛",
    "•": "●∙⚫⚪🔴🔵🟠🟡🟢🟣",
    "♪": "♩🎵",
    "♬": "♫🎶",
    "☼": "☀🌞🔆",
    "♿": "🦼🦽",
    "🚌": "🚍🚎🚐",
    "🚗": "🚘🚙🚕🚖🏎",
    "!": "❗❕",
    "?": "❓❔",
    "+": "➕",
    "-": "➖",
}
_LOOKALIKES = {other: char for char, others in _LIKENESSES.items() for other in others}


def likeness(char: str) -> str:
    """The character that may stand in for this one without a warning; else itself."""
    if "\uff01" <= char <= "\uffee" or unicodedata.category(char) == "Zs":  # widths, and spaces
        char = unicodedata.normalize("NFKC", char)
    return _LOOKALIKES.get(char, char)


def glyph_numbers(own: Mapping[str, int], *, standard: bool) -> dict[str, int]:
    """By character. A number to which the sign's own glyphs give another picture is theirs."""
    if not standard:
        return dict(own)
    taken = {number for char, number in own.items() if STANDARD.get(likeness(char)) != number}
    numbers = {char: number for char, number in STANDARD.items() if number not in taken}
    if "°" in own:  # or its own degree sign would never show
        numbers.pop("℃", None)
        numbers.pop("℉", None)
    return numbers | dict(own)
