from tests.agent.conftest import cli, site  # noqa: F401
