"""A scripted ESPHome device: as much of the native API as one serial proxy needs."""

import asyncio
import base64
import struct

from aioesphomeapi import api_pb2 as api
from aioesphomeapi.core import MESSAGE_TYPE_TO_PROTO
from google.protobuf.internal.decoder import _DecodeVarint
from google.protobuf.internal.encoder import _VarintBytes
from noise.connection import NoiseConnection

from .network import Cable
from .site import HOST

NAME, PORT_NAME, MAC = "proxy", "RS 485", "02:00:00:00:00:01"
_NUMBERS = {kind: number for number, kind in MESSAGE_TYPE_TO_PROTO.items()}


class Device(Cable):
    """Its boards hear only at their baud rate. With a key, it speaks only encrypted."""

    def __init__(self, *boards, key=None, baudrate=115200):
        super().__init__(*boards)
        self.key, self.baudrate = key, baudrate
        self.connections = 0
        self.subscriber = None
        self.mute = False

    async def serve(self, port=0):
        self._server = await self._loop.create_server(lambda: _Session(self), HOST, port)
        self.port = self._server.sockets[0].getsockname()[1]
        return self


class _Session(asyncio.Protocol):
    def __init__(self, device):
        self._device, self._buffer, self._baudrate, self._noise = device, b"", None, None

    def connection_made(self, transport):
        self._transport = transport
        self._device._transports.add(transport)
        self._device.connections += 1

    def connection_lost(self, exc):
        self._device._transports.discard(self._transport)
        if self._device.subscriber is self:
            self._device.subscriber = None

    def data_received(self, data):
        self._buffer += data
        take = self._take_encrypted if self._device.key else self._take_plain
        while len(self._buffer) >= 3 and not self._device.mute and take():
            pass

    def _take_plain(self):
        size, at = _DecodeVarint(self._buffer, 1)
        number, at = _DecodeVarint(self._buffer, at)
        if whole := len(self._buffer) >= at + size:
            body, self._buffer = self._buffer[at : at + size], self._buffer[at + size :]
            self._answer(MESSAGE_TYPE_TO_PROTO[number].FromString(body))
        return whole

    def _take_encrypted(self):
        end = 3 + int.from_bytes(self._buffer[1:3])
        if len(self._buffer) < end:
            return False
        frame, self._buffer = self._buffer[3:end], self._buffer[end:]
        if not frame:
            self._send_frame(b"\x01" + NAME.encode() + b"\0")
        elif not self._noise:
            self._shake_hands(frame[1:])
        else:
            plain = self._noise.decrypt(frame)
            self._answer(MESSAGE_TYPE_TO_PROTO[int.from_bytes(plain[:2])].FromString(plain[4:]))
        return True

    def _shake_hands(self, greeting):
        noise = self._noise = NoiseConnection.from_name(b"Noise_NNpsk0_25519_ChaChaPoly_SHA256")
        noise.set_as_responder()
        noise.set_psks(base64.b64decode(self._device.key))
        noise.set_prologue(b"NoiseAPIInit\0\0")
        noise.start_handshake()
        try:
            noise.read_message(greeting)
        except Exception:
            self._send_frame(b"\x01Handshake MAC failure")
        else:
            self._send_frame(b"\0" + noise.write_message())

    def _send_frame(self, frame):
        self._transport.write(b"\x01" + len(frame).to_bytes(2) + frame)

    def _send(self, message):
        if self._transport.is_closing():
            return
        number, body = _NUMBERS[type(message)], message.SerializeToString()
        if self._noise:
            self._send_frame(self._noise.encrypt(struct.pack(">HH", number, len(body)) + body))
        else:
            self._transport.write(b"\0" + _VarintBytes(len(body)) + _VarintBytes(number) + body)

    def _confirm(self, kind, status=api.SERIAL_PROXY_STATUS_OK):
        self._send(api.SerialProxyRequestResponse(type=kind, status=status))

    def _answer(self, message):
        device = self._device
        match message:
            case api.HelloRequest():
                self._send(api.HelloResponse(api_version_major=1, api_version_minor=16, name=NAME))
            case api.DeviceInfoRequest():
                ports = [api.SerialProxyInfo(name=PORT_NAME)]
                self._send(api.DeviceInfoResponse(name=NAME, mac_address=MAC, serial_proxies=ports))
            case api.DeviceCapabilitiesRequest():
                ports = [api.SerialProxyInfo(name=PORT_NAME)]
                self._send(api.DeviceCapabilitiesResponse(serial_proxies=ports))
            case api.ListEntitiesRequest():
                self._send(api.ListEntitiesDoneResponse())
            case api.PingRequest():
                self._send(api.PingResponse())
            case api.DisconnectRequest():
                self._send(api.DisconnectResponse())
                self._transport.close()
            case api.SerialProxyRequest() if device.subscriber not in (None, self):
                self._confirm(message.type, api.SERIAL_PROXY_STATUS_PORT_IN_USE)
            case api.SerialProxyRequest():
                wanted = message.type == api.SERIAL_PROXY_REQUEST_TYPE_SUBSCRIBE
                device.subscriber = self if wanted else None
                self._confirm(message.type)
            case api.SerialProxyConfigureRequest():
                self._baudrate = message.baudrate
                self._confirm(api.SERIAL_PROXY_REQUEST_TYPE_CONFIGURE)
            case api.SerialProxyWriteRequest() if self._baudrate == device.baudrate:
                device.hear(message.data, self._pass_on)

    def _pass_on(self, reply):
        if self._device.subscriber is self:
            self._send(api.SerialProxyDataReceived(data=reply))
