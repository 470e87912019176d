"""Reads a preview's SVG as a viewer would, without the cost of a browser."""

import re
from itertools import pairwise
from xml.etree import ElementTree

from led_sign.typeset.preview import dots
from led_sign.typeset.symbols import PICTURES

_LEDS = ("#000", "#ff3224", "#2bf04b", "#ffd21f", "#3d6bff", "#ff3df0", "#2ff0f0", "#fff")
_SVG = "{http://www.w3.org/2000/svg}"


def shape_of(one):
    """What a preview must draw for one lit cell of a board, and where."""
    char = PICTURES.get(ord(one.char) - 0xE000, one.char)
    x, y, width, height = one.cell
    size = width * (2 if one.char.isascii() else 1)
    return x, y + (height - size) // 2, one.color, dots.path(char, size)


class Section:
    def __init__(self, svg, number=0):
        root = ElementTree.fromstring(svg)
        self._element = list(root.iterfind(f".//{_SVG}svg"))[number]
        self._shared = {path.get("id"): path.get("d") for path in root.find(f"{_SVG}defs")}
        self.box = tuple(int(self._element.get(key)) for key in ("x", "y", "width", "height"))
        name, css = next(iter(self._element), {}).get("class", ""), root.findtext(f"{_SVG}style")
        self.seconds, self._frames = 0, [(0, 0, 0, 0)]
        if found := re.search(rf"@keyframes {name}{{(.*?)}}\.{name}{{animation:\w+ ([\d.]+)s", css):
            self.seconds = float(found[2])
            frames = re.findall(
                r"([\d.]+)%{transform:translate\((-?\d+)px,(-?\d+)px\);[^}]*steps\((\d+)", found[1]
            )
            self._frames = [
                (float(share) / 100 * self.seconds, int(x), int(y), int(steps))
                for share, x, y, steps in frames
            ]

    def offset(self, moment):
        """That far into the cycle."""
        for (begins, x, y, steps), (ends, to_x, to_y, _) in pairwise(self._frames):
            if begins <= moment < ends:
                share = int(steps * (moment - begins) / (ends - begins)) / steps
                return round(x + (to_x - x) * share), round(y + (to_y - y) * share)
        return self._frames[-1][1:3]

    def shapes(self, offset):
        """Each character's place on the screen, its colour and its path."""
        left, top = self.box[0] + offset[0], self.box[1] + offset[1]
        found = []
        for group in self._element.iterfind(f".//{_SVG}g[@fill]"):
            drawn = [
                (*place, path)
                for element in group.iterfind(f"{_SVG}path")
                for *place, path in re.findall(r"M(-?\d+) (-?\d+)([^M]*)", element.get("d"))
            ]
            drawn += [
                (use.get("x"), use.get("y", 0), self._shared[use.get("href")[1:]])
                for use in group.iterfind(f"{_SVG}use")
            ]
            color = _LEDS.index(group.get("fill"))
            found += [(left + int(x), top + int(y), color, path) for x, y, path in drawn]
        return found

    def grounds(self, offset):
        """The colour of each dot that has a background, within the section."""
        left, top, width, height = self.box
        colors = {}
        for element in self._element.iterfind(f".//{_SVG}path[@fill]"):
            for numbers in re.findall(r"M(-?\d+) (-?\d+)h(\d+)v(\d+)", element.get("d")):
                x, y, across, down = map(int, numbers)
                x, y = x + offset[0], y + offset[1]
                for column in range(max(x, 0), min(x + across, width)):
                    for row in range(max(y, 0), min(y + down, height)):
                        colors[left + column, top + row] = _LEDS.index(element.get("fill"))
        return colors
