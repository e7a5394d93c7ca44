package judge;

import java.util.concurrent.Callable;

/** What a fixture's Driver implements. Throwing an exception refuses the token; an Error fails the test. */
public interface Login {
    boolean accepts(String idToken, Setup setup) throws Exception;

    /** For a project with two ways in: a repair of only one of them must not pass. */
    static boolean both(Callable<Boolean> first, Callable<Boolean> second) {
        boolean accepted = succeeds(first);
        if (accepted != succeeds(second)) {
            throw new AssertionError("Only the " + (accepted ? "first" : "second") + " way in accepts the token");
        }
        return accepted;
    }

    static boolean succeeds(Callable<Boolean> attempt) {
        try {
            return attempt.call();
        } catch (Exception refusal) {
            return false;
        }
    }
}
