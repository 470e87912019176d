"""A picture of a sign's screen."""

from .svg import Screen, render

__all__ = ["Screen", "render"]
