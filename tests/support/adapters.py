"""USB adapters, as pseudo-terminals with links to them."""

from .site import board_for


async def adapter(site):
    """A port with boards at the addresses 1, 2 and 3."""
    return await site.serve(*(board_for(address=n) for n in (1, 2, 3)), link="pty")


def lead(path, port):
    path.unlink(missing_ok=True)
    path.symlink_to(port.url)


def unplug(*signs):
    """The terminals stay, as a test beside this one might get their numbers."""
    for sign in signs:
        sign._attached[1].lost("unplugged")


def pulsed(port):
    return [board.settings.address for board in port.boards for _ in board.pulses]
