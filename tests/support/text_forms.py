"""The forms in which one text can reach us, and ways to damage it."""

import bz2
import gzip
import lzma
import struct
import sys
import zlib

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd


def bgzf_block(data):
    deflated = zlib.compress(data, wbits=-15)
    header = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0" + struct.pack("<H", len(deflated) + 25)
    return header + deflated + struct.pack("<II", zlib.crc32(data), len(data))


def bgzip(data, block=20_000):
    pieces = [data[start : start + block] for start in range(0, len(data), block)]
    return b"".join(map(bgzf_block, [*pieces, b""]))


def in_two_members(compress):
    return lambda data: compress(data[: len(data) // 2]) + compress(data[len(data) // 2 :])


def checked_zstd(data):
    return zstd.compress(data, options={zstd.CompressionParameter.checksum_flag: 1})


_ONE_MEMBER = {
    "gzip": gzip.compress,
    "bgzip": bgzip,
    "bz2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "zstd": checked_zstd,
}
COMPRESSIONS = _ONE_MEMBER | {f"two {name}": in_two_members(f) for name, f in _ONE_MEMBER.items()}

HARMLESS_CHANGES = {
    "clean": lambda text: text,
    "CRLF": lambda text: text.replace(b"\n", b"\r\n"),
    "byte-order mark": lambda text: b"\xef\xbb\xbf" + text,
    "blank lines": lambda text: b"\n" + text.replace(b"\n", b"\n\n") + b" \n",
    "no final newline": lambda text: text.removesuffix(b"\n"),
    "trailing blanks": lambda text: text.replace(b"\n", b" \t\n"),
}


def flip_byte(data, place):
    return data[:place] + bytes([data[place] ^ 0x10]) + data[place + 1 :]
