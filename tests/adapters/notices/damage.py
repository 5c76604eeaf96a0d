"""Seeded damage of the kinds that copying and conversion do to a notice.

Each mutator takes the text and a random.Random, and returns the damaged text.
"""

import os
import random


def seeds(usual):
    return range(int(os.environ.get("EXDATE_DAMAGE_SEEDS", usual)))


def rewrap(text, rng):
    """Break prose at other places. Table rows, which have tabs or pipes, stay as they are."""
    words_to_a_line = rng.choice([1, 2, 3, 5, 8, 13, 10**6])
    lines, words = [], []

    def flush():
        while words:
            count = rng.randint((words_to_a_line + 1) // 2, words_to_a_line)
            lines.append(" ".join(words[:count]))
            del words[:count]

    for line in text.splitlines():
        if "\t" in line or "|" in line:
            flush()
            lines.append(line)
        else:
            words.extend(line.split())
    flush()
    return "\n".join(lines) + "\n"


def recase(text, rng):
    return rng.choice([str.upper, str.lower, str.title, str.swapcase])(text)


def one_line(text, rng):
    """Everything on one line, tables too."""
    return " ".join(text.split())


def truncate(text, rng):
    """Cut at any character, even within a figure."""
    return text[: rng.randrange(len(text))]


def drop_lines(text, rng):
    lines = text.splitlines()
    filled = [index for index, line in enumerate(lines) if line.strip()]
    dropped = set(rng.sample(filled, min(len(filled), rng.choice([1, 1, 2, 3, 6]))))
    return "\n".join(line for index, line in enumerate(lines) if index not in dropped) + "\n"


def scramble(text, rng):
    """Move a few runs of lines elsewhere."""
    lines = [line for line in text.splitlines() if line.strip()]
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(lines) + 1)
        run = slice(start, start + rng.randint(1, 4))
        moved = lines[run]
        del lines[run]
        place = rng.randint(0, len(lines))
        lines[place:place] = moved
    return "\n".join(lines) + "\n"


HARMLESS = (rewrap, recase)
"""These must make no difference to what is read."""
HARMFUL = (one_line, truncate, drop_lines, scramble)
"""After these, a notice is read right or stops for review."""


def reshaped(text, seed):
    """The same notice, wrapped anew and perhaps in another case."""
    rng = random.Random(seed)
    text = rewrap(text, rng)
    return recase(text, rng) if rng.random() < 0.5 else text


def damaged(text, seed):
    """The notice with one kind of harm done to it, and perhaps reshaped afterwards."""
    rng = random.Random(seed)
    text = rng.choice(HARMFUL)(text, rng)
    return reshaped(text, seed) if rng.random() < 0.3 else text
