"""Lines that misbehave, and boards that remember all that they ever did."""

import time

from mqtt_agent.simulator.served_line import ServedLine

TIMEOUT = 0.25


class FaultyLine(ServedLine):
    def __init__(self, random, *boards):
        super().__init__(*boards)
        self.random, self.faulty = random, False
        self.history = {board: [] for board in boards}

    def hear(self, data, write):
        heard_at = time.time()
        super().hear(data, write)
        for board, history in self.history.items():
            now = snapshot(board)
            if not history or history[-1][1] != now:
                history.append((heard_at, now))

    def reply(self, board, data, write):
        later, luck = self._loop.call_later, self.random.random() if self.faulty else 1
        if luck < 0.01:
            later(1.2 * TIMEOUT, write, data)
        elif luck < 0.02:
            write(self.garbled(board, data))
        elif luck < 0.07:
            cut = self.random.randrange(1, len(data))
            write(data[:cut])
            later(0.005, write, data[cut:])
        elif luck < 0.12:
            write(self.random.randbytes(5) + data)
        elif luck >= 0.13:  # else it is lost
            write(data)

    def garbled(self, board, data):
        # Without a CRC, a flip inside a HEX frame's data cannot be told from the truth.
        unchecked = board.settings.protocol == "dabit_hex" and not board.settings.crc
        at = self.random.choice([*range(6), -2, -1] if unchecked else range(len(data)))
        flipped = bytearray(data)
        flipped[at] ^= 1 << self.random.randrange(8)
        return bytes(flipped)


def snapshot(board):
    return {
        "text": {shown.text.strip() for shown in board.live.values()},
        "brightness": {board.brightness},
        "image": {board.image},
        "relay_3": {"ON" if board.relays.get(3) else "OFF"},
        "screen": {"ON" if board.screen_on else "OFF"},
    }
