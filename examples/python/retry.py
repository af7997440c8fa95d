"""Arms a fault through the control API, and shows that a read survives it.

    netx-sim run scenarios/plant.toml -- python3 examples/python/retry.py
"""

import json
import os
import socket
import struct
import urllib.request
from typing import Any

STATION = 2


def control(path: str, body: dict[str, Any] | None = None) -> Any:
    url = f"http://{os.environ['NETX_SIM_CONTROL']}/api/v1{path}"
    data = json.dumps(body).encode() if body else None
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(url, data, timeout=5) as answer:
        return json.load(answer)


def exchange(gateway: socket.socket, command: int, telegram: bytes) -> tuple[int, bytes]:
    """Returns msg.f and the data of the answer."""
    gateway.sendall(bytes([3, 255, len(telegram), 0, 0, 0, command, 0]) + telegram)
    with gateway.makefile("rb") as stream:
        header = stream.read(8)
        return header[5], stream.read(header[2])[8:]


def read_word(gateway: socket.socket, db: int, offset: int) -> int:
    for _ in range(3):
        result, data = exchange(gateway, 0x31, struct.pack("<BBHBBBB", STATION, offset >> 8, db, offset & 255, 2, 5, 1))
        if result == 0:
            return int.from_bytes(data, "big")
        print(f"error 0x{result:02X}, trying again")
    raise OSError("the PLC does not answer")


def main() -> None:
    control("/faults", {"name": "once", "match": {"op": "read"}, "count": 1, "error": "CON_TO"})
    host, port = os.environ["NETX_SIM_NETLINK"].rsplit(":", 1)
    with socket.create_connection((host, int(port)), timeout=2) as gateway:
        print("DB1.DBW0 =", read_word(gateway, 1, 0))
        exchange(gateway, 0x3F, bytes([STATION, 0, 0, 0, 0, 0, 0, 0]))
    print("the fault fired", control("/faults")[0]["fired"], "time")


if __name__ == "__main__":
    main()
