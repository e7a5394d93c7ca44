"""Says what a verified draft does, what was proved of it, and what that rests on."""

from __future__ import annotations

from collections.abc import Sequence

from authfix_bot.check.comparison import Comparison
from authfix_bot.check.draft import Draft
from authfix_bot.check.lockouts import locks_out
from authfix_bot.check.verdicts import waivers
from authfix_bot.result import Compilation, Finding, Gate, Patch


def describe_patch(
    draft: Draft,
    comparisons: Sequence[Comparison],
    repairs: Sequence[Finding],
    compilation: Compilation,
) -> Patch:
    rules = ", ".join(dict.fromkeys(f"`{each.rule}`" for each in repairs))
    methods = ", ".join(dict.fromkeys(f"`{each.method}`" for each in repairs))
    widens = any(
        locks_out(each.reading)
        or each.reading.solver.satisfiable(each.reading.facts & each.after.accepted & ~each.before.accepted)
        for each in comparisons
    )
    let_in = " Good tokens that only the faulty comparison kept out are now accepted." if widens else ""
    javac = {"compiled": ", and javac compiles them", "no_new_errors": ", and javac reports nothing new"}.get(
        compilation, ""
    )
    new = " or that you are asked to set" * any(each.settings for each in draft.candidates)
    gates = (
        Gate(1, "The rule holds", f"No accepting path of {methods} breaks {rules}."),
        Gate(
            2,
            "Good tokens still pass",
            "Every token that the protocol allows and that was accepted still is, with the same effects.",
        ),
        Gate(
            3,
            "Nothing else is let in",
            f"What was refused for any other reason still is, and no other rule got worse.{let_in}",
        ),
        Gate(
            4,
            "No new trust",
            f"The patch compares only with values that the code already had{new}, and adds no switch of its own.",
        ),
        Gate(5, "It is valid Java", f"The patched files parse{javac}."),
        Gate(
            6, "Nothing else changed", "Bytes outside the edit are as they were: encoding, line ends and indentation."
        ),
    )
    assumptions = [
        f"Good tokens are signed with {f'{new.algorithm} and ' if new.algorithm else ''}`{new.key_name}`."
        for each in comparisons
        for new in each.new_verifications
    ]
    assumptions += [text for each in draft.candidates for text in each.assumptions]
    skipped = [
        note
        for each in comparisons
        for net in each.nets
        for note in waivers(each.reading, net, each.after.accepted, each.breaking(net))
    ]
    needs = [text for each in draft.candidates for text in each.needs_setting]
    if compilation in ("skipped", "no_jdk") and any(each.is_a_models for each in draft.candidates):
        needs.append("Compile it. A model wrote it, and javac was not run.")
    return Patch(
        files={path: draft.project.files[path].saved for path in draft.paths},
        diff=draft.diff,
        changes=tuple(f"{each.description}." for each in draft.candidates),
        repairs=tuple(repairs),
        gates=gates,
        compilation=compilation,
        assumptions=tuple(dict.fromkeys(assumptions)),
        needs_setting=tuple(dict.fromkeys(needs)),
        waivers=tuple(dict.fromkeys(skipped)),
    )
