"""The agent's exception."""


class ConfigError(Exception):
    """A file that the agent needs is wrong. The message says where and why."""
