// What code that splits a token by hand checks its signature with.

package java.security;

class GeneralSecurityException extends Exception {}
class SignatureException extends GeneralSecurityException {}
class InvalidKeyException extends GeneralSecurityException {}
class NoSuchAlgorithmException extends GeneralSecurityException {}

class MessageDigest {
    static boolean isEqual(Object left, Object right) { return Objects.equals(left, right); }
}

// What these make is not followed, but making it changes nothing that outlives the run.
class KeyFactory {
    static KeyFactory getInstance(Object... algorithm) { return new KeyFactory(); }
}

class Signature {
    String algorithm;
    Object key;
    Object content = "";

    static Signature getInstance(String algorithm, Object... provider) {
        Signature made = new Signature();
        made.algorithm = Objects.requireNonNull(algorithm);
        return made;
    }

    void initVerify(Object key) {
        if (key == null) throw new InvalidKeyException();
        this.key = key;
        content = "";
    }

    void update(Object bytes) { content = Model.join(content, bytes); }

    boolean verify(Object signature) throws SignatureException {
        if (key == null) throw new SignatureException();
        if (Token.matches(Token.signatureOf(content, key, algorithm), signature)) return true;
        if (Model.maybe("the signature has the wrong length", signature)) throw new SignatureException();
        return false;
    }
}

package java.security.cert;

class CertificateFactory {
    static CertificateFactory getInstance(Object... type) { return new CertificateFactory(); }
}

package java.util;

class Base64 {
    static Decoder getMimeDecoder() { return new Decoder(); }

    static class Decoder {}
}

package javax.crypto;

class Mac {
    String algorithm;
    Object key;
    Object content = "";

    static Mac getInstance(String algorithm, Object... provider) {
        Mac made = new Mac();
        made.algorithm = Objects.requireNonNull(algorithm);
        return made;
    }

    void init(Object key) { this.key = key; }
    void update(Object bytes) { content = Model.join(content, bytes); }
    Object doFinal(Object bytes) { update(bytes); return doFinal(); }

    Object doFinal() {
        Object signature = Token.signatureOf(content, key, algorithm);
        content = "";
        return signature;
    }
}
