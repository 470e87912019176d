"""A picture of a sign's screen."""

from .motion import Rotation, first_of
from .svg import Screen, render

PREVIEW_DELAY = 0.3  # front ends draw a changing screen at most this often

__all__ = ["PREVIEW_DELAY", "Rotation", "Screen", "render"]
