"""Every kind of link, and two programs that we did not write."""

import asyncio
import json
import os
import tty
from contextlib import suppress

import pytest
from pymodbus.framer import FramerType
from pymodbus.server import ModbusSerialServer, ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from mqtt_agent.simulator.served_line import ServedLine
from tests.support.protocols import answering_protocols
from tests.support.site import HOST, QUICK, board_for, free_port, listening, program, until


@answering_protocols
@pytest.mark.parametrize("link", ["udp", "socket", "echo"])
async def test_links(site, cli, protocol, link):
    board = board_for(protocol=protocol)
    line = await site.serve(
        board, link={"socket": "tcp", "echo": "pty"}.get(link, link), echo=link == "echo"
    )
    flags = ["--url", line.url.replace("tcp:", "socket:"), "--protocol", protocol, "--gap", 0]
    flags += ["--echo"] * (link == "echo")
    assert (await cli("send", *flags, "Hello"))[0] == 0
    assert board.texts == {0: "Hello"}
    board.silent = True
    assert (await cli("send", *flags, "--timeout", 0.05, '{"screen": "OFF"}'))[0] == 1


async def test_boards_that_dial_one_port_are_told_apart_by_peer(site):
    await site.start_broker()
    client, port = await site.connect(), free_port()
    peers = {"a": "127.0.0.2", "b": "127.0.0.3"}
    url = f"listen://{HOST}:{port}"
    agent = site.start_agent({n: {"url": url, "peer": peer, **QUICK} for n, peer in peers.items()})
    await client.sees("agent/main/availability", "online")
    await until(lambda: listening(port))
    lines = {name: ServedLine(board_for()) for name in (*peers, "stranger", "restarted")}
    for line in lines.values():
        site.push_async_callback(line.close)
    for name, peer in peers.items():
        await lines[name].dial(HOST, port, peer)
    with suppress(ConnectionResetError):  # the refusal may come before the dial returns
        await lines["stranger"].dial(HOST, port, "127.0.0.4")
    await until(lambda: "127.0.0.4" in agent.log)
    for name in peers:
        await client.sees(f"{name}/availability", "online")
        assert (await client.ask(f"{name}/set", name))["status"] == "ok"
    assert [line.boards[0].texts for line in lines.values()] == [{0: "a"}, {0: "b"}, {}, {}]
    await lines["restarted"].dial(HOST, port, peers["a"])
    await until(lambda: lines["restarted"].boards[0].texts == {0: "a"})
    await lines["b"].close()
    await client.sees("b/availability", "offline")
    assert client.read("a/availability") == "online"


async def test_rfc2217_against_ser2net(site):
    await site.start_broker()
    client, port = await site.connect(), free_port()
    line = ServedLine(board := board_for())
    site.push_async_callback(line.close)
    config = site.folder / "ser2net.yaml"
    config.write_text(
        "connection: &sign\n"
        f"  accepter: telnet(rfc2217),tcp,{HOST},{port}\n"
        f"  connector: serialdev,{line.serve_pty(baudrate=38400)},9600n81,local\n"
        "  options: {kickolduser: true}\n"
    )
    server = site.run("ser2net", program("ser2net"), "-n", "-u", "-c", config)
    await until(lambda: listening(port))
    site.start_agent({"gate": {"url": f"rfc2217://{HOST}:{port}", "baudrate": 38400}})
    await client.sees("gate/availability", "online")
    # The image's number is FF, which Telnet must escape.
    assert (await client.ask("gate/set", {"text": "원격", "image": 255}))["status"] == "ok"
    assert (board.texts, board.image) == ({0: "원격"}, 255)
    await server.stop()
    await client.sees("gate/availability", "offline")
    board.power_off()
    board.power_on()
    server.start()
    await until(lambda: board.texts == {0: "원격"})


def null_modem(site):
    """Two serial ports, wired to each other."""
    loop, ends = asyncio.get_running_loop(), (os.openpty(), os.openpty())
    for (inner, outer), (other, _) in zip(ends, ends[::-1], strict=True):
        tty.setraw(outer)
        loop.add_reader(inner, lambda a, b: os.write(b, os.read(a, 4096)), inner, other)
        site.callback(os.close, inner)
        site.callback(os.close, outer)
        site.callback(loop.remove_reader, inner)
    return [os.ttyname(outer) for _, outer in ends]


@pytest.mark.parametrize("link", ["tcp", "serial"])
async def test_pymodbus_takes_our_frames_and_we_read_its_replies(site, cli, link):
    registers = [0, 16, 2, 6, 0] + [0] * 200
    device = SimDevice(1, [SimData(0, values=registers, datatype=DataType.REGISTERS)])
    port, writes = free_port(), []

    def trace(sending, pdu):
        if not sending and pdu.function_code == 16:
            writes.append((pdu.address, pdu.registers))
        return pdu

    if link == "tcp":
        url, options = f"tcp://{HOST}:{port}", {"address": (HOST, port)}
        server = ModbusTcpServer(device, framer=FramerType.RTU, trace_pdu=trace, **options)
    else:
        url, far_end = null_modem(site)
        server = ModbusSerialServer(device, port=far_end, baudrate=115200, trace_pdu=trace)
    await server.serve_forever(background=True)
    flags = ["--url", url, "--protocol", "dabit_modbus", "--address", 1]
    try:
        assert (await cli("send", *flags, '{"text": "1가", "color": "red", "image": 9}'))[0] == 0
        result = json.loads((await cli("send", *flags, '{"text": "A", "section": 2}'))[1])
    finally:
        await server.shutdown()
    assert writes[:4] == [
        (0x1E, [9]),
        (0x20, [0, 0, 99, 1, 0, 3, 1, 1, 0, 20, 4, 0, 0, 0, 0, 0]),
        (0x40, [1, 1]),
        (0x60, [0x31, 0xB0A1]),
    ]
    assert (result["status"], result["code"]) == ("rejected", 2)  # past this server's registers
