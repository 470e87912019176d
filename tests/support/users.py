import os
from contextlib import contextmanager

NOBODY = 65534


@contextmanager
def ordinary_user():
    """Root ignores permission bits, so under root this process is `nobody` for a while."""
    user = os.geteuid()
    os.seteuid(user or NOBODY)
    try:
        yield
    finally:
        os.seteuid(user)
