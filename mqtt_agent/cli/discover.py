"""`discover`: the DABIT boards on a network, as a config block."""

import argparse
import sys

import yaml

from led_sign.installer import Found, search

from .common import DONE, FAILED, Commands, add_command


def register(commands: Commands) -> None:
    parser = add_command(commands, "discover", discover)
    parser.add_argument(
        "address",
        metavar="ADDRESS",
        help="the network's broadcast address, such as 192.0.2.255 for 192.0.2.x",
    )


def _dialling_advice(board: Found) -> str:
    if board.server:
        return f"It dials {board.server}. Run the agent there, or set another server in the board."
    return "It dials out, but did not say where. Set its server, and put that in the url."


async def discover(args: argparse.Namespace) -> int:
    """List the DABIT boards that answer a search, and print a config block. Only reads."""
    boards = await search(args.address)
    if not boards:
        print(
            f"No board answers at {args.address}. Check that this is the broadcast address of "
            "the board's network, and that the firewall lets UDP port 5109 in.",
            file=sys.stderr,
        )
        return FAILED
    # The list is in comments, so that the whole output is a config file.
    signs: dict[str, dict[str, str]] = {}
    owners: dict[str, Found] = {}
    for board in boards:
        print(f"# {board}")
        owner = owners.setdefault(board.ip, board)
        if owner is not board:  # as with boards fresh from the factory
            print(f"#   Left out: {owner.mac} has the same IP address. Give each its own.")
            continue
        if board.dials_out:
            print(f"#   {_dialling_advice(board)}")
        block = board.connection()
        if board.name:
            block["name"] = board.name
        signs[f"sign_{board.mac.replace(':', '')}"] = block
    print("# A search does not tell the protocol or the size. Ask with `led-sign probe URL`.")
    print(yaml.safe_dump({"signs": signs}, sort_keys=False, allow_unicode=True), end="")
    return DONE
