"""Writes odgi's file layout, for tests."""

import struct

MAGIC = b"\x76\x80\xbd\xba"


def words(*values):
    return struct.pack(f"<{len(values)}Q", *values)


def vector(items, least_width=1):
    if not items:
        return bytes(26)
    width = max(least_width, max(items).bit_length())
    per_word = 64 // width
    packed = [
        sum(item << place * width for place, item in enumerate(items[at : at + per_word]))
        for at in range(0, len(items), per_word)
    ]
    spare = 0  # odgi often leaves one
    body = words(len(packed) + 1, *packed, spare, 2**width - 1, len(items))
    return body + bytes([width, per_word])


def write_og(nodes, paths, increment=0, least_width=1):
    """`nodes` maps ids to sequences; a path is (name, [(id, reverse), ...]), deleted if unnamed."""
    steps = {node: [] for node in nodes}
    neighbours = {node: [] for node in nodes}

    def neighbour(node, other):
        distance = other - (node - increment)
        code = 2 * distance + 1 if distance > 0 else -2 * distance
        if code not in neighbours[node]:
            neighbours[node].append(code)
        return neighbours[node].index(code)

    records = []
    for path_id, (name, walk) in enumerate(paths, 1):
        places = []
        for node, _ in walk:
            places.append((node, len(steps[node])))
            steps[node].append(None)
        for at, (node, reverse) in enumerate(walk):
            flags = reverse + 2 * (at == 0) + 4 * (at == len(walk) - 1)
            step = [0 if name is None else path_id, flags]
            for other, rank in (places[max(at - 1, 0)], places[min(at + 1, len(walk) - 1)]):
                step += [neighbour(node, other), rank]
            steps[node][places[at][1]] = step
        if name is not None:
            ends = [
                (2 * (walk[at][0] - 1 - increment) + walk[at][1], places[at][1])
                for at in (0, -1)
                if walk
            ]
            first, last = ends or [(0, 0), (0, 0)]
            records.append(words(len(walk), *first, *last, len(name)) + name.encode())

    slots = max(nodes, default=increment) - increment
    smallest = min(nodes, default=increment) - increment
    parts = [MAGIC, words(slots, smallest, slots, 0, len(records), len(paths), increment)]
    for stored_id in range(1, slots + 1):
        node = stored_id + increment
        if node not in nodes:
            parts.append(bytes(94))
            continue
        items = [item for step in steps[node] for item in step]
        parts += [words(len(nodes[node])), nodes[node].encode(), words(stored_id), vector([])]
        parts += [vector(neighbours[node], least_width), vector(items, least_width)]
    return b"".join(parts + records)
