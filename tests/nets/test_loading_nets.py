import pytest

from authfix_bot.errors import InputError
from authfix_bot.nets import catalog, pnml
from authfix_bot.resources import data_folder

ORIGINAL = data_folder("spec_nets") / "iss-matches.pnml"
TEXT = ORIGINAL.read_text(encoding="utf-8")
load_afresh = catalog.load_catalog.__wrapped__


@pytest.fixture
def save(tmp_path, monkeypatch):
    monkeypatch.setattr(catalog, "user_cache_path", lambda name: tmp_path / "cache")

    def save(old="", new="", name="rule.pnml"):
        assert old in TEXT
        (tmp_path / name).write_text(TEXT.replace(old, new), encoding="utf-8")
        return tmp_path / name

    return save


def arc(source, target, inner=""):
    return f'<arc id="x" source="{source}" target="{target}">{inner}</arc></page>'


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("</pnml>", "", "not XML"),
        ('tool="authfix"', 'tool="other"', "there is no <net>"),
        ("citation>", "source>", "<citation> is missing"),
        ("<category>iss", "<category>issuer", "'issuer' is not one of"),
        ("<duty>waiver", "<duty>excuse", "'excuse' is not one of"),
        ("java.lang.String", "java.net.URI", "'java.net.URI' is not one of"),
        ("<name>token.iss</name>", "", "a <variable> has no <name>"),
        ("== config.issuer", "== config.isuer", "transition 'compare': `config.isuer` is not a declared"),
        ('<transition id="absent"', '<transition id="compare"', "'compare' is used twice"),
        ('<place id="checked"', "<place", "a <place> has no id"),
        ('source="received" target="compare"', 'source="recieved" target="compare"', "from 'recieved' to 'compare'"),
        ("</page>", arc("start", "accepted"), "does not join a place and a transition"),
        ("</page>", arc("start", "receive", "<inscription><text>2</text></inscription>"), "has a weight"),
        ("</page>", '</page><page id="more"/>', "exactly one <page>"),
        ("</page>", arc("accept", "start"), "second token"),
        ("</page>", arc("start", "accept"), "cannot be reached"),
        ("<initialMarking><text>1", "<initialMarking><text>2", "more than one token"),
        ("<initialMarking><text>1", "<initialMarking><text>one", "'one'"),
        ('idref="accepted"', 'idref="done"', "'done', which is no place"),
        ("<pnml>", "<!DOCTYPE pnml []><pnml>", "no DOCTYPE"),
        ('tool="authfix" version="1"', 'tool="authfix" version="2"', "not '2'"),
        ("finalmarkings>", "markings>", "cannot be reached"),
    ],
)
def test_a_broken_net_is_refused_with_its_file_and_cause(save, old, new, cause):
    with pytest.raises(InputError, match=rf"rule.pnml:\d+: .*{cause}"):
        pnml.load_net(save(old, new))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("<pnml>", '<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">'),
        ("<event>accept<", "<event>\n  accept\n<"),
        ("<?xml", "\ufeff<?xml"),
        ("\n", "\r\n"),
    ],
)
def test_an_editor_s_way_of_saving_changes_nothing(save, old, new):
    assert pnml.load_net(save(old, new)) == pnml.load_net(ORIGINAL)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("<duty>waiver", "<duty>excuse"),
        ("== config.issuer", "== 5"),
        ('source="received" target="compare"', 'source="recieved" target="compare"'),
        ("<level>", "<level"),
    ],
)
def test_the_line_is_that_of_the_mistake(save, old, new):
    line = TEXT[: TEXT.index(old)].count("\n") + 1
    with pytest.raises(InputError, match=f"rule.pnml:{line}: "):
        pnml.load_net(save(old, new))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("config.issuer", "config.tenant", "has no config.tenant; it has .*config.issuer"),
        ("<event>accept", "<event>finish", "'finish' is not one of the events"),
        ("<event>accept", "<event>receive", "no transition has the event 'accept'"),
        ("<subject>token.iss", "<subject>token.hd", "token.hd is not a declared"),
        ("<variables>", '<variables><variable type="java.lang.String"><name>now</name></variable>', "is a number"),
    ],
)
def test_a_user_s_net_may_use_only_names_that_mean_something(save, old, new, cause):
    with pytest.raises(InputError, match=rf"rule.pnml:\d+: .*{cause}"):
        catalog.with_own_nets([save(old, new).parent])


def test_a_user_s_net_takes_the_place_of_the_shipped_one_with_its_id(save):
    nets = catalog.with_own_nets([save("<level>MUST", "<level>SHOULD").parent]).nets
    assert nets["iss-matches"].level == "SHOULD"
    assert nets.keys() == catalog.load_catalog().nets.keys()


def test_a_folder_without_nets_is_a_mistake(tmp_path):
    with pytest.raises(InputError, match=r"no \.pnml file"):
        catalog.with_own_nets([tmp_path])


def test_a_warm_cache_gives_the_same_net_without_the_loader(save, monkeypatch):
    folder = save().parent
    cold = load_afresh(folder)
    monkeypatch.delattr(pnml, "load_net")
    assert load_afresh(folder) == cold


def test_an_edited_net_is_loaded_again(save):
    load_afresh(save().parent)
    assert load_afresh(save("<level>MUST", "<level>SHOULD").parent).nets["iss-matches"].level == "SHOULD"


@pytest.mark.parametrize("damage", [b"", b"null", b"{}", b'{"transitions": []}', b"\xff"])
def test_a_damaged_cache_is_mended(save, damage):
    folder = save().parent
    cold = load_afresh(folder)
    [entry] = folder.glob("cache/nets/*")
    entry.write_bytes(damage)
    assert load_afresh(folder) == cold
    assert entry.read_bytes() != damage


def test_a_cache_that_cannot_be_written_is_done_without(save, tmp_path):
    (tmp_path / "cache").touch()
    assert list(load_afresh(save().parent).nets) == ["iss-matches"]


def test_a_copied_net_does_not_silently_replace_the_original(save):
    save()
    with pytest.raises(InputError, match="also has a net called 'iss-matches'"):
        load_afresh(save(name="copy.pnml").parent)


def test_a_complement_must_exist(save):
    with pytest.raises(InputError, match="'nothing', which is no rule"):
        load_afresh(save("<level>", "<absenceOf>nothing</absenceOf><level>").parent)


def test_selecting_by_rule_and_category():
    shipped = catalog.load_catalog()
    assert [net.id for net in shipped.select(["alg", "aud-present"])] == [
        "alg-matches",
        "alg-not-none",
        "alg-registered",
        "aud-present",
    ]
    with pytest.raises(InputError, match=r"'issuer'.*iss-matches"):
        shipped.select(["issuer"])
