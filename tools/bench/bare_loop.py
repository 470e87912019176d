"""The floor of a line: send a text, wait for its reply, and nothing else. Argument: the port."""

import sys
from itertools import count

import serial

port = serial.Serial(sys.argv[1], 115200)
body = bytes.fromhex("9400006301000301010014040000000000") + b"\x03" * 4 + b"text"
for number in count():
    port.write(bytes([0x10, 0x02, number % 15 + 1, 0, len(body)]) + body + b"\x10\x03")
    port.read(9)
