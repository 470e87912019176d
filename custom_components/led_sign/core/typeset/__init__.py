"""Text to rows of cells, and the preview that draws them. No I/O."""

from .fonts import ksx1001, preload
from .preview import PREVIEW_DELAY
