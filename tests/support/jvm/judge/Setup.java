package judge;

import java.security.interfaces.RSAPublicKey;

/** What the client under test knows when an ID token arrives. */
public final class Setup {
    public String issuer;
    public String clientId;
    public String nonce;
    public RSAPublicKey publicKey;
    public String publicKeyPem;
    public String certificatePem;
    public String clientSecret;
    /** Both are served on the loopback interface. */
    public String jwksUri;
    public String certificatesUri;
    /** For a driver that serves several pieces of code: which of them to run. */
    public String variant;
    /** A valid JWT, whatever is wrong with the ID token. */
    public String accessToken;
    public boolean unsignedAllowed;
}
