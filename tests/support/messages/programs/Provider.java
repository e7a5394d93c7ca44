package shop;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

public class Provider {
    public record Client(String clientId, String clientSecret, List<String> redirectUris) {}

    public record Grant(String clientId, String redirectUri, String codeChallenge, Instant expiresAt) {}

    public record Issued(String clientId, String user, Instant expiresAt) {}

    final Map<String, Client> clients = new ConcurrentHashMap<>();
    final Map<String, Grant> codes = new ConcurrentHashMap<>();
    final Map<String, Issued> accessTokens = new ConcurrentHashMap<>();
    final Map<String, Issued> refreshTokens = new ConcurrentHashMap<>();

    public void authorize(HttpServletRequest request, HttpServletResponse response) throws IOException {
        String clientId = request.getParameter("client_id");
        String redirectUri = request.getParameter("redirect_uri");
        String responseType = request.getParameter("response_type");
        Client client = clients.get(clientId);
        if (client == null || redirectUri == null || responseType == null) {
            response.sendError(400, "The request is not complete");
            return;
        }
        if (!client.redirectUris().contains(redirectUri)) {
            response.sendError(400, "The address is not registered");
            return;
        }
        if (responseType.contains("id_token") && (request.getParameter("nonce") == null || request.getParameter("nonce").isEmpty())) {
            response.sendError(400, "A nonce is needed");
            return;
        }
        if (responseType.contains("id_token")) {
            response.sendRedirect(redirectUri + "#id_token=" + UUID.randomUUID());
            return;
        }
        String code = UUID.randomUUID().toString();
        codes.put(code, new Grant(clientId, redirectUri, request.getParameter("code_challenge"), Instant.now().plusSeconds(60)));
        response.sendRedirect(redirectUri + "?code=" + code);
    }

    public void token(HttpServletRequest request, HttpServletResponse response) throws Exception {
        Client client = clients.get(request.getParameter("client_id"));
        if (client == null || !"authorization_code".equals(request.getParameter("grant_type"))) {
            response.sendError(400, "The request is not complete");
            return;
        }
        if (!client.clientSecret().equals(request.getParameter("client_secret"))) {
            response.sendError(401, "The secret is wrong");
            return;
        }
        Grant grant = codes.remove(request.getParameter("code"));
        if (grant == null) {
            response.sendError(400, "The code is not known");
            return;
        }
        if (!grant.clientId().equals(client.clientId())) {
            response.sendError(400, "The code is for another client");
            return;
        }
        if (grant.expiresAt().isBefore(Instant.now())) {
            response.sendError(400, "The code has expired");
            return;
        }
        if (!grant.redirectUri().equals(request.getParameter("redirect_uri"))) {
            response.sendError(400, "The address has changed");
            return;
        }
        String verifier = request.getParameter("code_verifier");
        if (grant.codeChallenge() == null && verifier != null) {
            response.sendError(400, "There was no challenge");
            return;
        }
        if (grant.codeChallenge() != null && (verifier == null || !grant.codeChallenge().equals(sha256(verifier)))) {
            response.sendError(400, "The verifier is wrong");
            return;
        }
        String accessToken = UUID.randomUUID().toString();
        accessTokens.put(accessToken, new Issued(grant.clientId(), "user", Instant.now().plusSeconds(600)));
        response.getWriter().write(accessToken);
    }

    public void refresh(HttpServletRequest request, HttpServletResponse response) throws IOException {
        Issued issued = refreshTokens.get(request.getParameter("refresh_token"));
        if (issued == null) {
            response.sendError(400, "The refresh token is not known");
            return;
        }
        if (!issued.clientId().equals(request.getParameter("client_id"))) {
            response.sendError(400, "The refresh token is for another client");
            return;
        }
        response.getWriter().write(issued.user() + UUID.randomUUID());
    }

    public void introspect(HttpServletRequest request, HttpServletResponse response) throws IOException {
        Issued issued = accessTokens.get(request.getParameter("token"));
        if (issued == null) {
            response.sendError(401, "The token is not known");
            return;
        }
        if (Instant.now().isAfter(issued.expiresAt())) {
            response.sendError(401, "The token has expired");
            return;
        }
        response.getWriter().write(issued.user());
    }

    static String sha256(String text) throws NoSuchAlgorithmException {
        byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.getBytes(StandardCharsets.US_ASCII));
        return Base64.getUrlEncoder().withoutPadding().encodeToString(digest);
    }
}
