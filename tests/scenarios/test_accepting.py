"""A person accepts findings one by one, by the words that the program gives."""

import re

from tests.scenarios.terms import hold, split


def test_a_refusal_names_what_is_left_and_gives_a_command_that_works(desk):
    hold(desk, (5, 1, 0))
    desk.adjust(split(1, "2024-03-04", 2))
    desk.announce(split(2, "2024-06-03", 2))
    number = desk.announce(split(3, "2024-09-03", 2)).id
    first, second = re.findall(r"--accept (\S+)", desk.run("notice", "show", number).out)

    refusal = desk.run("apply", number, "--accept", first, "--reason", "a third")
    assert refusal.code == 1
    assert re.findall(r"\[(\S+)\]", refusal.err) == [second]
    assert re.findall(r"--accept (\S+)", refusal.err) == [first, second]

    both = "--accept", first, "--accept", second
    assert desk.run("apply", number, *both, "--reason", "a third").code == 0
    again = desk.run("apply", number, *both, "--reason", "a third")
    assert (again.code, "already applied: nothing changed" in again.err) == (0, True)
