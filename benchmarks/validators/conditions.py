"""Ways to say that a claim is good, and the faults that can be planted in one. `#` is the claim's value."""

_SAME = ("@.equals(#)", "#.equals(@)", "Objects.equals(@, #)", "# != null && #.equals(@)", "@.compareTo(#) == 0")
_PREFIXED = ("#.startsWith(@)", "# != null && #.contains(@)")
_EXPECTED = {
    "iss": "issuer",
    "nonce": "nonce",
    "state": "expectedState",
    "at_hash": "halfHash(accessToken)",
    "c_hash": "halfHash(code)",
    "sub": "subject",
}
OF_A_CALLBACK = ("state", "at_hash", "c_hash", "sub")


def _against(claim: str, forms: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(form.replace("@", _EXPECTED[claim]) for form in forms)


TYPES = {"iss": "String", "aud": "Collection<String>", "exp": "Date", "nonce": "String", "signature": "boolean"}
TYPES |= dict.fromkeys(OF_A_CALLBACK, "String")
SOUND = {
    "signature": ("#",),
    "iss": (*_against("iss", _SAME), "Collections.singleton(issuer).contains(#)"),
    **{each: _against(each, _SAME) for each in ("nonce", "at_hash", "c_hash", "sub")},
    # A browser that started no login has no state, and neither need the callback have one.
    "state": _against(
        "state", (*(each for each in _SAME if "Objects" not in each), "# != null && Objects.equals(@, #)")
    ),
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
    "identity": {
        each: _against(each, ("# != null && # == @",) if each == "state" else ("# == @",)) for each in _EXPECTED
    },
    "prefix": {
        **{each: _against(each, _PREFIXED) for each in ("iss", *OF_A_CALLBACK)},
        "aud": ("#.stream().anyMatch(one -> one.startsWith(clientId))", "#.toString().contains(clientId)"),
    },
    "units": {
        "exp": ("#.getTime() > Instant.now().getEpochSecond()", "#.getTime() > System.currentTimeMillis() / 1000")
    },
    "optional": {each: _against(each, ("# == null || #.equals(@)",)) for each in OF_A_CALLBACK},
}
FAULTY["optional"]["state"] += _against("state", ("@ == null || @.equals(#)", "Objects.equals(@, #)"))
HALF_HASH = """private static String halfHash(String text) {
try {
byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.getBytes());
return Base64.getUrlEncoder().withoutPadding().encodeToString(Arrays.copyOf(digest, 16));
} catch (NoSuchAlgorithmException e) {
throw new IllegalStateException(e);
}
}"""
HOLDS = """private static boolean holds(Collection<String> values, String wanted) {
for (String value : values) {
if (wanted.equals(value)) {
return true;
}
}
return false;
}"""
