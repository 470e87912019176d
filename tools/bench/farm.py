"""Many HEX boards in one process, which only answer. Arguments: its number, a port, how many.

Each has a loopback address of its own. Once a text has reached them all, it prints when.
"""

import select
import socket
import sys
import time
from collections import Counter


def address(farm, board):
    return f"127.{farm + 1}.{board // 250}.{board % 250 + 1}"


def answer(connection, frame):
    data = bytes.fromhex(time.strftime("%y%m%d0%w%H%M%S")) if frame[5] == 0x66 else b"\0"
    connection.send(bytes([16, 2, 0, 0, len(data) + 1, frame[5], *data, 16, 3]))


def main(farm, port, count):
    poll, servers, connections, seen = select.epoll(), {}, {}, Counter()
    for board in range(count):
        server = socket.create_server((address(farm, board), port))
        servers[server.fileno()] = server
        poll.register(server, select.EPOLLIN)
    print("ready", flush=True)
    while True:
        for descriptor, _ in poll.poll():
            if descriptor in servers:
                connection, _ = servers[descriptor].accept()
                connections[connection.fileno()] = connection
                poll.register(connection, select.EPOLLIN)
                continue
            try:
                frame = connections[descriptor].recv(4096)
                answer(connections[descriptor], frame)
            except (OSError, IndexError):  # it has hung up
                connections.pop(descriptor).close()
                continue
            if frame[5] == 0x94:
                text = frame[-2 - (len(frame) - 24) // 2 : -2].decode()
                seen[text] += 1
                if seen[text] == count:
                    print(text, "at", time.perf_counter(), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
