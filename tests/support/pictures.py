"""A logo for tests: rings on white."""

import math
import struct
import zlib


def logo_png(side=96, colour=(20, 80, 143)):
    def pixel(x, y):
        distance = math.hypot(x - side / 2, y - side / 2) / side
        return bytes(colour if distance < 0.45 and int(distance / 0.09) % 2 == 0 else (255, 255, 255))

    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    rows = b"".join(b"\0" + b"".join(pixel(x, y) for x in range(side)) for y in range(side))
    head = struct.pack(">IIBBBBB", side, side, 8, 2, 0, 0, 0)
    return (
        b"\x89PNG\r\n\x1a\n"
        + chunk(b"IHDR", head)
        + chunk(b"IDAT", zlib.compress(rows))
        + chunk(b"IEND", b"")
    )
