"""Ways to say that a claim is good, and the faults that can be planted in one. `#` is the claim's value."""

_SAME = ("@.equals(#)", "#.equals(@)", "Objects.equals(@, #)", "# != null && #.equals(@)", "@.compareTo(#) == 0")
_PREFIXED = ("#.startsWith(@)", "# != null && #.contains(@)")
_EXPECTED = {"iss": "issuer", "nonce": "nonce"}


def _against(claim: str, forms: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(form.replace("@", _EXPECTED[claim]) for form in forms)


TYPES = {"iss": "String", "aud": "Collection<String>", "exp": "Date", "nonce": "String", "signature": "boolean"}
SOUND = {
    "signature": ("#",),
    "iss": (*_against("iss", _SAME), "Collections.singleton(issuer).contains(#)"),
    "nonce": _against("nonce", _SAME),
    "aud": (
        "#.contains(clientId)",
        "# != null && #.contains(clientId)",
        "#.stream().anyMatch(clientId::equals)",
        "#.stream().filter(one -> one.equals(clientId)).count() > 0",
        "!Collections.disjoint(#, Arrays.asList(clientId))",
        "holds(#, clientId)",
    ),
    "exp": (
        "#.after(new Date())",
        "# != null && !#.before(new Date())",
        "#.getTime() > System.currentTimeMillis()",
        "#.getTime() / 1000 + 30 >= Instant.now().getEpochSecond()",
        "#.toInstant().isAfter(Instant.now())",
        "new Date().compareTo(#) < 0",
    ),
}
FAULTY = {
    "identity": {"iss": _against("iss", ("# == @",)), "nonce": _against("nonce", ("# == @",))},
    "prefix": {
        "iss": _against("iss", _PREFIXED),
        "aud": ("#.stream().anyMatch(one -> one.startsWith(clientId))", "#.toString().contains(clientId)"),
    },
    "units": {
        "exp": ("#.getTime() > Instant.now().getEpochSecond()", "#.getTime() > System.currentTimeMillis() / 1000")
    },
}
HOLDS = """private static boolean holds(Collection<String> values, String wanted) {
for (String value : values) {
if (wanted.equals(value)) {
return true;
}
}
return false;
}"""
