"""As much of ComLynx as a bare master and a wire tap need."""

import re

MASTER = 0x0002
FIRST_ADDRESS = 0xC6B1  # of the simulated TripleLynx
PARAMETER, PING, REPLY = 0x01, 0x15, 0x80
AC_POWER, MODE = b"\x02\x46", b"\x0a\x02"


def wire_time(size):
    return size * 10 / 19200


def addresses(count):
    return [f"{a >> 12}.{a >> 8 & 15}.{a & 255}" for a in range(FIRST_ADDRESS, FIRST_ADDRESS + count)]


def bus(port, count=1, **settings):
    """The configuration of a bus of simulated inverters, with their addresses listed."""
    return {"port": port, "protocol": "comlynx", "addresses": addresses(count)} | settings


def encode(source, destination, kind, data=b""):
    plain = b"\xff\x03" + source.to_bytes(2) + destination.to_bytes(2) + bytes([len(data), kind]) + data
    check = 0xFFFF
    for byte in plain:
        check ^= byte
        for _ in range(8):
            check = check >> 1 ^ (0x8408 if check & 1 else 0)
    plain += (check ^ 0xFFFF).to_bytes(2, "little")
    return b"\x7e" + plain.replace(b"\x7d", b"\x7d\x5d").replace(b"\x7e", b"\x7d\x5e") + b"\x7e"


def read_request(address, parameter):
    return encode(MASTER, address, PARAMETER, b"\xc8\x08\xd0" + parameter + b"\x80" + bytes(4))


def parameter_reply(wire):
    """Source, parameter and data, if the bytes are one whole reply to a parameter read."""
    plain = re.sub(b"\x7d(.)", lambda match: bytes([match[1][0] ^ 0x20]), wire, flags=re.DOTALL)
    if len(plain) != 22 or plain[8] != PARAMETER | REPLY:
        return None
    return int.from_bytes(plain[3:5]), plain[12:14], plain[9:19]
