package shop;

import static driver.Http.report;

import driver.Http;
import java.util.Map;

public class ClientDriver implements Client.OAuthApi {
    static final String ISSUER = "https://login.example";
    boolean redeemed;

    public String exchange(String code) {
        redeemed = true;
        return "an access token";
    }

    public Map<String, Object> fetchUserInfo(String accessToken) {
        return Map.of("sub", "ada", "email", "ada@example.org");
    }

    public Map<String, Object> fetch(String url) {
        return Map.of("issuer", ISSUER, "jwks_uri", ISSUER + "/keys");
    }

    public static void main(String[] unused) throws Exception {
        ClientDriver api = new ClientDriver();
        Client client = new Client(api, ISSUER, "a");
        Http ours = new Http();
        Http theirs = new Http();
        theirs.send(client::login, "");
        String planted = "code=c&state=" + Http.query(theirs.location).getOrDefault("state", "-");
        ours.send(client::callback, planted);
        ours.send(client::callback, "code=c");
        ours.send(client::login, "");
        String own = "code=c&state=" + Http.query(ours.location).getOrDefault("state", "-");
        ours.send(client::callback, planted);
        ours.send(client::callback, "code=c");
        report("planted-code", api.redeemed);
        report("good-login", ours.send(client::callback, own));

        report("good-profile", completes(() -> client.email("t", "ada")));
        report("foreign-profile", completes(() -> client.email("t", "grace")));
        report("good-document", completes(client::discoverKeys));
        report("foreign-document", completes(new Client(api, "https://other.example", "a")::discoverKeys));
    }

    static boolean completes(Runnable call) {
        try {
            call.run();
            return true;
        } catch (SecurityException refusal) {
            return false;
        }
    }
}
