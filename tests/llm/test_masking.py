import pytest

from tests.llm.shop import FOR_US, LOGIN, REPORT, RETURN, edit, refusing

OPAQUE = "q7Zr2Lp9Xw4Kd8Vb3Nm6Tc1Y"
OTHER = "    public boolean isAdmin"


@pytest.mark.parametrize(
    ("code", "secret"),
    [
        ('static final String CLIENT_SECRET = "{}";', "plainword"),
        ('String password = "{}";', "correct horse battery"),
        ('String blob = "{}";', OPAQUE),
        ('Object made = Algorithm.HMAC256("{}");', "letmein"),
        ('Object made = new MACVerifier("{}".getBytes());', "letmein"),
        ('void fill(Map<String, String> form) {{ form.put("client_secret", "{}"); }}', "letmein"),
        ('String getSigningKey() {{ return "{}"; }}', "letmein"),
        ('boolean knows(String password) {{ return "{}".equals(password); }}', "letmein"),
        ('@Value("${{jwt.secret:{}}}") String held;', "letmein"),
        ('String database = "jdbc:postgresql://shop:{}@db/shop";', "letmein"),
        ('String form = "client_id=shop&client_secret={}";', "letmein"),
        ('void fill() {{ catalog.setPassword("{}"); }}', "letmein"),
        ('static final String DB_PASS = "{}";', "letmein"),
        ('Object database = DriverManager.getConnection(address, "{}");', "letmein"),
        ('@Value("${{jwt.key:{}}}") String held;', "letmein"),
        ('// String secret = "{}";', "letmein"),
        ("// the old password: {}", "hunter2"),
        ("byte[] raw = {{{}}};", "17, 42, 99, 101, 3"),
        (
            'String block = """\n-----BEGIN PRIVATE KEY-----\n{}\n-----END PRIVATE KEY-----\n""";',
            "bm90IGEgcmVhbCBrZXkgYXQgYWxs",
        ),
    ],
)
def test_a_secret_in_the_code_is_not_sent(shop, claude, code, secret):
    shop.write(LOGIN.replace(OTHER, f"    {code.format(secret)}\n{OTHER}")).repair()
    sent = "\n".join(claude.texts())
    assert "«secret 1»" in sent
    assert secret not in sent
    assert 'SecurityException("The token has expired")' in sent


def test_a_secret_that_is_an_ordinary_word_is_masked_only_where_it_stands(shop, claude):
    shop.write(LOGIN.replace(OTHER, f'    String password = "settings"; // The secret is not logged\n{OTHER}')).repair()
    sent = claude.texts()[-1]
    assert 'password = "«secret 1»"; // The secret is not logged' in sent
    assert "settings.getIssuer()" in sent


def test_a_token_in_the_report_is_not_sent(shop, claude):
    shop.repair(report=f"{REPORT}: eyJhbGciOiJub25lIn0.eyJzdWIiOiJhZGEifQ1.{OPAQUE}")
    assert len(claude.texts()) == 3
    assert OPAQUE not in "".join(claude.texts())


def test_an_edit_over_a_masked_line_keeps_the_secret_in_its_place(shop, claude):
    line = '        String salt = "{}";\n'
    masked = line.format("«secret 1»")
    claude.will("Proposed", {"edits": [edit(masked, masked + refusing(f"!{FOR_US}"))]})
    result = shop.write(LOGIN.replace(RETURN, line.format("pepper") + RETURN)).repair()
    assert result.history[0].refuted_by is None
    assert line.format("pepper") in result.patch.files["Login.java"].decode()
