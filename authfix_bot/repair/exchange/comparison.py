"""The handling of a message before and after a patch."""

from __future__ import annotations

import re
from collections.abc import Mapping

from authfix_bot.nets.formula import FALSE, Formula, all_of, exists
from authfix_bot.nets.spec import SpecNet
from authfix_bot.nets.terms import Term
from authfix_bot.protocol.exchange.message import variable_of
from authfix_bot.protocol.exchange.reading import domain_of
from authfix_bot.repair.comparison import Comparison


def _unnumbered(results: Mapping[str, Formula]) -> dict[str, Formula]:
    found: dict[str, Formula] = {}
    for key, inputs in results.items():
        bare = re.sub(r" #\d+", "", key) if key.startswith("returns ") else key
        found[bare] = found.get(bare, FALSE) | inputs
    return found


class MessageComparison(Comparison):
    def breaking(self, net: SpecNet) -> Formula:
        too_late = domain_of(self.run).too_late(self.after, net.subject)
        return self.reading.breaking(net, self.run, self.after.accepted | too_late)

    def changed_results(self) -> list[tuple[str, Formula]]:
        """A refusal that is copied from further down renumbers the call that it is copied from."""
        before, after = (_unnumbered(each.results) for each in (self.before, self.after))
        pairs = ((key, before.get(key, FALSE), after.get(key, FALSE)) for key in {**before, **after})
        return [(key, self.good & ((old & ~new) | (new & ~old))) for key, old, new in pairs if old is not new]

    @property
    def let_in(self) -> Formula:
        """Newly accepted inputs, but for good ones that only the faulty comparison kept out."""
        reading = self.reading
        newly = reading.facts & self.after.accepted & ~self.before.accepted
        subject = {name for net in self.nets for name in net.subject}
        related = [net for net in reading.nets if subject.intersection(net.subject)]

        def is_faulty_comparison(atom: Term) -> bool:
            is_understood = all(variable_of(each) or each.key == "now" for each in reading.atoms.symbols(atom))
            return is_understood and atom.op != "var" and bool(reading.atoms.claims(atom) & subject)

        sound = all_of(reading.walk(net).finishes() for net in related)
        return newly & ~(sound & exists(self.before.accepted, is_faulty_comparison))
