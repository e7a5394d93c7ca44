package shop;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import java.util.UUID;

public class Client {
    public interface OAuthApi {
        String exchange(String code);

        Map<String, Object> fetchUserInfo(String accessToken);

        Map<String, Object> fetch(String url);
    }

    private final OAuthApi api;
    private final String issuer;
    private final String clientId;

    public Client(OAuthApi api, String issuer, String clientId) {
        this.api = api;
        this.issuer = issuer;
        this.clientId = clientId;
    }

    public void login(HttpServletRequest request, HttpServletResponse response) throws IOException {
        String state = UUID.randomUUID().toString();
        request.getSession().setAttribute("state", state);
        response.sendRedirect(issuer + "/authorize?response_type=code&client_id=" + clientId + "&state=" + state);
    }

    public void callback(HttpServletRequest request, HttpServletResponse response) throws IOException {
        String code = request.getParameter("code");
        if (code == null) {
            response.sendError(400, "There is no code");
            return;
        }
        String expected = (String) request.getSession().getAttribute("state");
        if (expected == null || !expected.equals(request.getParameter("state"))) {
            response.sendError(403, "The login was not started here");
            return;
        }
        request.getSession().setAttribute("accessToken", api.exchange(code));
        response.sendRedirect("/");
    }

    public Object email(String accessToken, String idTokenSubject) {
        Map<String, Object> userInfo = api.fetchUserInfo(accessToken);
        if (!idTokenSubject.equals(userInfo.get("sub"))) {
            throw new SecurityException("The profile is someone else's");
        }
        return userInfo.get("email");
    }

    public Object discoverKeys() {
        Map<String, Object> metadata = api.fetch(issuer + "/.well-known/openid-configuration");
        if (!issuer.equals(metadata.get("issuer"))) {
            throw new SecurityException("The document is another provider's");
        }
        return metadata.get("jwks_uri");
    }
}
