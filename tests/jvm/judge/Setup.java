package judge;

import java.security.interfaces.RSAPublicKey;

/** What the client under test knows when an ID token arrives. */
public final class Setup {
    public String issuer;
    public String clientId;
    public String nonce;
    public RSAPublicKey publicKey;
    public String clientSecret;
    /** A valid JWT, whatever is wrong with the ID token. */
    public String accessToken;
    public boolean unsignedAllowed;
}
