"""The core's exceptions."""

from .causes import reworded


class InvalidInput(ValueError):
    """A command or a setting is wrong. `field` is its dotted path, if one part is to blame."""

    def __init__(self, field: str | None, cause: str) -> None:
        super().__init__(f"{field}: {cause}" if field else cause)
        self.field = field
        self.cause = cause
        self.message = reworded(cause, str(self))

    def under(self, parent: str) -> "InvalidInput":
        """The same error, for a value that sits inside `parent`."""
        return type(self)(f"{parent}.{self.field}" if self.field else parent, self.cause)


class LimitReached(InvalidInput):
    """The command is well formed, but there is no room for it now."""
