package shop;

import static driver.Http.report;

import driver.Http;
import java.time.Instant;
import java.util.List;

public class ProviderDriver {
    static final String BACK = "https://app.example";
    static final String AUTHORIZE = "client_id=a&response_type=code&redirect_uri=" + BACK;
    static final String REDEEM = "grant_type=authorization_code&client_id=a&client_secret=sa&code=c&redirect_uri=" + BACK;

    public static void main(String[] unused) throws Exception {
        Provider provider = new Provider();
        Http http = new Http();
        provider.clients.put("a", new Provider.Client("a", "sa", List.of("https://first.example", BACK)));
        provider.clients.put("b", new Provider.Client("b", "sb", List.of(BACK)));
        Instant later = Instant.now().plusSeconds(60);
        Instant earlier = Instant.now().minusSeconds(3600);
        String challenge = Provider.sha256("v");

        report("good-request", http.send(provider::authorize, AUTHORIZE));
        report("good-implicit", http.send(provider::authorize, AUTHORIZE + "&response_type=id_token&nonce=n"));
        report("foreign-redirect", http.send(provider::authorize, AUTHORIZE + ".other.test"));
        report("no-nonce", http.send(provider::authorize, AUTHORIZE + "&response_type=id_token"));

        report("good-code", redeem(provider, null, later, ""));
        report("code-twice", http.send(provider::token, REDEEM));
        report("good-verifier", redeem(provider, challenge, later, "&code_verifier=v"));
        report("wrong-secret", redeem(provider, null, later, "&client_secret=x") | redeem(provider, null, later, "&client_secret=-"));
        report("other-client", redeem(provider, null, later, "&client_id=b&client_secret=sb"));
        report("expired-code", redeem(provider, null, earlier, ""));
        report("changed-redirect", redeem(provider, null, later, "&redirect_uri=https://first.example"));
        report("downgrade", redeem(provider, null, later, "&code_verifier=v"));
        report("wrong-verifier", redeem(provider, challenge, later, "&code_verifier=w") | redeem(provider, challenge, later, ""));

        provider.refreshTokens.put("r", new Provider.Issued("a", "user", later));
        report("good-refresh", http.send(provider::refresh, "refresh_token=r&client_id=a"));
        report("foreign-refresh", http.send(provider::refresh, "refresh_token=r&client_id=b"));

        provider.accessTokens.put("live", new Provider.Issued("a", "user", later));
        provider.accessTokens.put("old", new Provider.Issued("a", "user", earlier));
        report("good-token", http.send(provider::introspect, "token=live"));
        report("expired-token", http.send(provider::introspect, "token=old"));
    }

    static boolean redeem(Provider provider, String challenge, Instant expiry, String changes) throws Exception {
        provider.codes.put("c", new Provider.Grant("a", BACK, challenge, expiry));
        return new Http().send(provider::token, REDEEM + changes);
    }
}
