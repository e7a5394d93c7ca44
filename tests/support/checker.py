"""The checker and the gates by themselves, with no search for entries or for patches."""

from authfix_bot.check.codebase import Codebase
from authfix_bot.check.draft import Candidate, Draft
from authfix_bot.check.gates import Gates
from authfix_bot.check.verdicts import judge
from authfix_bot.java.edits import Edit
from authfix_bot.java.project import Project
from authfix_bot.locate.references import methods_called
from authfix_bot.nets.catalog import load_catalog


class Checker:
    def __init__(self, folder, alignment, guessers=None):
        """Without guessers it has the code, the alignment and the nets, and nothing else."""
        catalog, self._project = load_catalog(), Project.load(folder)
        self._codebase = Codebase(self._project, catalog, alignment, guessers or {})
        self.verdicts, self._goals = [], {}
        for entry in alignment.entries:
            (method,) = filter(entry.is_at, methods_called(entry.method, self._project))
            readings = self._codebase.about(entry.kind).readings(method)
            for reading in (each for each in readings if each.entry.message == entry.message or not readings[1:]):
                for found in (judge(reading, catalog.nets[rule]) for rule in entry.rules):
                    self.verdicts.append((found.net.id, entry.method, found.verdict))
                    if found.verdict == "violates":
                        self._goals.setdefault(reading, []).append(found.net)

    def gate_that_stops(self, patched):
        """None for a patch that passes. `patched` has the new text of each file."""
        assert self._goals, "there is nothing to mend"
        draft, gates = Draft(self._project, self._project), Gates(self._codebase, lambda _: True, may_compile=False)
        for path, file in self._project.files.items():
            if patched[path].encode() != file.code:
                draft = draft.extended(Candidate("", "", file, (Edit(0, len(file.code), patched[path]),), 0))
        assert gates.parses(draft) is None
        for reading, nets in self._goals.items():
            compared = gates.compare(draft, reading, nets)
            if (
                found := gates.rule_holds(compared)
                or gates.does_no_harm(compared)
                or gates.adds_nothing_of_its_own(compared)
            ):
                return found.by
        is_harmful = any(gates.spares_the_rest(draft, self._goals, reading) for reading in self._goals)
        return "another method" if is_harmful else None
