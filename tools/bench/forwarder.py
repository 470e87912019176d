"""The floor: MQTT in, a frame out, and nothing else. Arguments: broker port, topic, signs."""

import socket
import sys

from paho.mqtt import client as paho

signs = []


def forward(_client, _data, message):
    body = bytes.fromhex("9400006301000301010014040000000000")
    body += b"\x03" * len(message.payload) + message.payload
    for sign in signs:
        sign.send(b"\x10\x02\x00" + len(body).to_bytes(2) + body + b"\x10\x03")


client = paho.Client(paho.CallbackAPIVersion.VERSION2)
client.on_message = forward
client.on_subscribe = lambda *_: print("ready", flush=True)
client.connect("127.0.0.1", int(sys.argv[1]))
# After the broker's socket: paho's select() takes no descriptor past 1,023.
for address in sys.argv[3:]:
    signs.append(socket.create_connection(address.split(":")))
    signs[-1].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
client.subscribe(sys.argv[2])
client.loop_forever()
