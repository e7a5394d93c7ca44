"""The ways in which clients and providers are written, each sound and with a fault."""

import pytest

from tests.support.messages.asking import CSRF, repair, verdicts
from tests.support.programs import added

REDIRECT = "The redirect_uri may be on another domain"


CLIENT = "private TokenClient oauthClient; private String clientId;\n"
REDEEM = "oauthClient.exchange(code);"
CALLBACKS = {
    "Spring session": """@GetMapping String back(@RequestParam String code, @RequestParam String state, HttpSession session) {
        if (CHECK) { throw new IllegalStateException("Not our login"); }
        REDEEM return "redirect:/"; }
        ---!Objects.equals(state, session.getAttribute("oauth_state")) || state == null""",
    "JAX-RS cookie": """@GET Response back(@QueryParam("code") String code, @QueryParam("state") String state,
            @CookieParam("login_state") String kept) {
        if (CHECK) { return Response.status(403).build(); }
        REDEEM return Response.ok().build(); }
        ---kept == null || !kept.equals(state)""",
    "Optional chain": """void back(HttpServletRequest request) {
        String code = request.getParameter("code");
        if (CHECK) { throw new IllegalStateException("Not our login"); }
        REDEEM }
        ---Optional.ofNullable((String) request.getSession().getAttribute("state"))
            .filter(kept -> kept.equals(request.getParameter("state"))).isEmpty()""",
}


@pytest.mark.parametrize("style", CALLBACKS)
def test_the_state_is_found_wherever_it_is_kept(code, style):
    method, check = CALLBACKS[style].replace("REDEEM", REDEEM).split("---")
    assert verdicts(code(CLIENT + method.replace("CHECK", check)), "state-matches") == {("state-matches", "conforms")}
    assert repair(code(CLIENT + method.replace("CHECK", "code == null")), CSRF).verdict == "violates"


def test_a_state_that_is_compared_after_the_session_has_started_comes_too_late(code):
    path = code(f"""{CLIENT} void back(HttpServletRequest request) {{
        String code = request.getParameter("code");
        request.getSession().setAttribute("user", oauthClient.exchange(code));
        Object kept = request.getSession().getAttribute("state");
        if (kept == null || !kept.equals(request.getParameter("state"))) {{ throw new SecurityException("Not ours"); }}
    }}""")
    assert ("state-matches", "violates") in verdicts(path, "csrf")


def test_a_scan_allows_that_pkce_may_stand_in_for_the_state(code):
    path = code(f"""{CLIENT} void back(HttpServletRequest request) {{
        oauthClient.exchange(request.getParameter("code"), request.getSession().getAttribute("code_verifier"));
    }}""")
    assert verdicts(path) == {("state-matches", "unknown")}


def test_a_state_is_wired_through_spring_handlers_that_take_no_request(code):
    path = code(f"""{CLIENT}
    @GetMapping String start() {{
        return "redirect:" + UriComponentsBuilder.fromUriString("https://login.example/authorize")
            .queryParam("client_id", clientId).toUriString();
    }}
    @GetMapping String back(@RequestParam String code) {{
        {REDEEM}
        return "redirect:/";
    }}""")
    patch = added(repair(path, CSRF))
    assert '.queryParam("state", state)' in patch
    assert patch.count('"oauth.state"') == 3


def test_no_state_is_demanded_when_the_login_cannot_be_found(code):
    path = code(f"""{CLIENT} void back(HttpServletRequest request) {{
        String code = request.getParameter("code");
        {REDEEM}
    }}""")
    result = repair(path, CSRF)
    assert (result.outcome, result.hints) == ("needs_input", ("sent.state=<Java expression>",))
    hinted = repair(path, CSRF, hints=('sent.state=(String) request.getSession().getAttribute("k")',))
    assert '.equals(request.getParameter("state"))' in added(hinted)


def test_a_login_without_pkce_is_found_only_on_request(code):
    path = code("""String clientId; void start(HttpServletResponse response) throws Exception {
        response.sendRedirect("https://login.example/authorize?response_type=code&client_id=" + clientId);
    }""")
    assert verdicts(path, "pkce-sent") == {("pkce-sent", "violates")}
    assert verdicts(path) == set()


HOSTS = """String resolve(String requestedRedirect, Set<String> registeredRedirectUris) throws Exception {
        for (String each : registeredRedirectUris) {
            if (matches(new URL(requestedRedirect).getHost(), new URL(each).getHost())) {
                return requestedRedirect;
            }
        }
        throw new IllegalArgumentException("The redirect_uri is not known");
    }
    private boolean matches(String asked, String known) {
        return asked.endsWith(known);
    }"""


def test_a_subdomain_test_is_made_to_stop_at_a_dot(code):
    assert added(repair(code(HOSTS), REDIRECT)) == 'return asked.equals(known) || asked.endsWith("." + known);'


def test_a_subclass_that_matches_exactly_does_not_excuse_its_parent(code):
    strict = "class Exact extends OAuth { boolean matches(String asked, String known) { return asked.equals(known); } }"
    assert ("redirect-host", "violates") in verdicts(code(HOSTS.replace("private ", ""), strict), "redirect-host")


STORE = """class Entry { private Date expiration; private String user;
    public boolean isExpired() { return expiration != null && expiration.before(new Date()); }
    public String getUser() { return user; } }
interface AccessTokenRepository { Entry findByValue(String value); }"""
LOOKUP = """Entry NAME(String accessToken) {
        Entry found = repository.findByValue(accessToken);
        if (found == null) {
            throw new IllegalStateException("The token is not known");
        }
        CHECK
        return found;
    }"""


def test_a_lookup_is_held_to_what_its_sibling_checks(code):
    sibling = LOOKUP.replace("NAME", "load").replace("CHECK", 'if (found.isExpired()) { throw new Error("Too old"); }')
    lax = "AccessTokenRepository repository;\n" + LOOKUP.replace("NAME", "read").replace("CHECK", "")
    report = "Introspection calls an expired access token active"
    assert "if (found.isExpired())" in added(repair(code(lax + sibling, STORE), report))
    assert repair(code(lax, STORE), report).patch is None  # the repository may be the one that drops them


def test_a_code_is_refused_before_its_tokens_are_saved(code):
    path = code(
        """CodeStore codes; TokenStore tokens;
    String redeem(String code, String clientId) {
        Grant grant = codes.findByCode(code);
        if (grant == null || !grant.clientId().equals(clientId)) {
            throw new IllegalStateException("The authorization_code is not known");
        }
        tokens.save(grant.clientId());
        String answer = "issued";
        return answer;
    }""",
        "record Grant(String clientId, Instant expiresAt) {} interface CodeStore { Grant findByCode(String code); }",
    )
    patched = repair(path, "An expired authorization code is exchanged for tokens").patch.files["OAuth.java"].decode()
    assert patched.index("expiresAt()") < patched.index("tokens.save")


FLOW = """TokenClient oauthClient; JWSVerifier verifier; String issuer; String clientId;
    void back(HttpServletRequest request) throws Exception {
        HttpSession session = request.getSession();
        STEPS
    }
    private JWTClaimsSet validated(String idToken, HttpSession session) throws Exception {
        SignedJWT jwt = SignedJWT.parse(idToken);
        JWTClaimsSet claims = jwt.getJWTClaimsSet();
        if (!jwt.verify(verifier) || !issuer.equals(claims.getIssuer()) || !claims.getAudience().contains(clientId)
                || claims.getExpirationTime().before(new Date()) || NONCE) {
            throw new SecurityException("The ID token is not valid");
        }
        return claims;
    }"""
NONCE = 'session.getAttribute("nonce") == null || !session.getAttribute("nonce").equals(claims.getStringClaim("nonce"))'
STEPS = {
    "state": """Object kept = session.getAttribute("state");
        if (kept == null || !kept.equals(request.getParameter("state"))) { throw new SecurityException("Not ours"); }""",
    "redeem": 'String idToken = oauthClient.exchange(request.getParameter("code")).getIdToken();',
    "browser": 'String idToken = request.getParameter("id_token");',
    "swap": 'oauthClient.exchange(request.getParameter("code"));',
    "validate": "validated(idToken, session);",
    "session": 'session.setAttribute("user", SignedJWT.parse(idToken).getJWTClaimsSet().getSubject());',
}


@pytest.mark.parametrize(
    ("rule", "steps", "nonce", "verdict"),
    [
        ("code-flow", "state redeem validate session", NONCE, "conforms"),
        ("code-flow", "state redeem validate session", "false", "conforms"),
        ("code-flow", "redeem state validate session", NONCE, "violates"),
        ("code-flow", "state redeem session validate", NONCE, "violates"),
        ("implicit-flow", "state browser validate session", NONCE, "conforms"),
        ("implicit-flow", "state browser validate session", "false", "violates"),
        ("hybrid-flow", "state browser swap validate session", NONCE, "violates"),
    ],
)
def test_each_flow_has_its_own_order_and_duties(code, rule, steps, nonce, verdict):
    text = FLOW.replace("STEPS", "\n".join(map(STEPS.get, steps.split()))).replace("NONCE", nonce)
    assert verdicts(code(text), "code-flow", "implicit-flow", "hybrid-flow") == {(rule, verdict)}


HASHED = """TokenClient oauthClient;
    void back(HttpServletRequest request) throws Exception {
        TokenResponse tokens = oauthClient.exchange(request.getParameter("code"));
        JWTClaimsSet claims = SignedJWT.parse(tokens.getIdToken()).getJWTClaimsSet();
        byte[] digest = java.security.MessageDigest.getInstance("SHA-256").digest(tokens.getAccessToken().getBytes());
        String hash = Base64.getUrlEncoder().withoutPadding().encodeToString(Arrays.copyOf(digest, 16));
        String claimed = claims.getStringClaim("at_hash");
        if (claimed != null && !claimed.equals(hash)) {
            OUTCOME
        }
        request.getSession().setAttribute("accessToken", tokens.getAccessToken());
    }"""


def test_a_wrong_at_hash_that_is_only_logged_is_refused(code):
    sound = HASHED.replace("OUTCOME", 'throw new SecurityException("It is another token");')
    assert verdicts(code(sound), "at-hash-matches") == {("at-hash-matches", "conforms")}
    logged = code(HASHED.replace("OUTCOME", 'log.warn("It is another token");'))
    assert added(repair(logged, "A wrong at_hash only gets a warning")).startswith("throw new SecurityException")


def test_a_stored_token_is_found_by_the_authorization_header(code):
    members = """private Map<String, AccessToken> tokens;
    public String user(HttpServletRequest request) {
        AccessToken token = tokens.get(request.getHeader("Authorization").substring(7));
        return token.user; }"""
    path = code(members, "class AccessToken { String user; Instant expiresAt; }")
    assert verdicts(path, "stored-token-not-expired") == {("stored-token-not-expired", "violates")}
