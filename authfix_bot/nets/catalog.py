"""The spec nets in a folder, cached by content hash because importing pm4py is slow."""

import contextlib
import dataclasses
import functools
import hashlib
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from authfix_bot.errors import InputError
from authfix_bot.nets import guards, pnml, spec
from authfix_bot.nets.own_nets import check_vocabulary
from authfix_bot.nets.spec import CATEGORIES, About, SpecNet, SpecTransition
from authfix_bot.resources import data_folder


@dataclasses.dataclass(frozen=True)
class Catalog:
    nets: dict[str, SpecNet]
    own: frozenset[str] = frozenset()  # the ids that a user added

    def about(self, subject: About) -> list[SpecNet]:
        return [net for net in self.nets.values() if net.about == subject]

    def select(self, names: Iterable[str]) -> list[SpecNet]:
        """The nets with these ids or categories. A category may have no net."""
        wanted = list(names)
        for name in wanted:
            if name not in self.nets and name not in CATEGORIES:
                raise InputError(
                    f"no rule or category is called {name!r}. "
                    f"Categories: {', '.join(CATEGORIES)}. Rules: {', '.join(self.nets)}."
                )
        return [
            net for net in self.nets.values() if net.id in wanted or {net.category, net.also_in}.intersection(wanted)
        ]


@functools.cache
def load_catalog(folder: Path | None = None) -> Catalog:
    return _joined({}, _load_all([folder or data_folder("spec_nets")]))


def with_own_nets(folders: Sequence[Path]) -> Catalog:
    """A user's net takes the place of a shipped one with its id, so that a later release's new rule breaks nothing."""
    shipped, own = load_catalog().nets, _load_all(folders)
    for path, net in own.items():
        check_vocabulary(path, net, list(shipped.values()))
    return _joined(shipped, own)


def _load_all(folders: Sequence[Path]) -> dict[Path, SpecNet]:
    found = {}
    for folder in folders:
        if not folder.is_dir():
            raise InputError(f"{folder}: no such folder of nets")
        if not (paths := sorted(each for each in folder.iterdir() if each.suffix.lower() == ".pnml")):
            raise InputError(f"{folder}: there is no .pnml file in it")
        for path in paths:
            try:
                found[path] = _load_cached(path)
            except OSError as error:
                raise InputError(f"{path}: {error.strerror}") from error
    return found


def _joined(earlier: Mapping[str, SpecNet], loaded: Mapping[Path, SpecNet]) -> Catalog:
    nets = {**earlier, **{net.id: net for net in loaded.values()}}
    for path, net in loaded.items():
        if nets[net.id] is not net:
            raise InputError(f"{path}:{pnml.line_of(path, 'net')}: another file also has a net called {net.id!r}")
        if net.absence_of is not None and (net.absence_of not in nets or nets[net.absence_of].absence_of):
            line = pnml.line_of(path, "absenceOf")
            raise InputError(f"{path}:{line}: <absenceOf> names {net.absence_of!r}, which is no rule about a value")
    return Catalog(nets, frozenset(nets.keys() - earlier.keys() if earlier else ()))


def _load_cached(path: Path) -> SpecNet:
    # The loader's own source is in the hash, so that an upgrade never reads an older loader's output.
    sources = (path, Path(pnml.__file__), Path(spec.__file__), Path(guards.__file__))
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
    cached = user_cache_path("authfix") / "nets" / f"{digest}.json"
    with contextlib.suppress(OSError, ValueError, TypeError, KeyError):
        fields = _with_tuples(json.loads(cached.read_bytes()))
        fields["transitions"] = tuple(SpecTransition(**_with_tuples(entry)) for entry in fields["transitions"])
        return SpecNet(**fields)
    net = pnml.load_net(path)
    with contextlib.suppress(OSError):  # a read-only home only costs time
        cached.parent.mkdir(parents=True, exist_ok=True)
        partial = cached.with_suffix(f".{os.getpid()}")
        partial.write_text(json.dumps(dataclasses.asdict(net)), encoding="utf-8")
        partial.replace(cached)
    return net


def _with_tuples(fields: Any) -> dict[str, Any]:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in dict(fields).items()}
