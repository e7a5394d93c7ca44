package judge;

import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.Map;

/** Stands in for a wide interface, such as a servlet request. */
public final class Stub {
    private Stub() {}

    /** Takes method names, each followed by its result. Other methods do nothing and return null. */
    public static <T> T of(Class<T> type, Object... namesAndResults) {
        Map<Object, Object> results = new HashMap<>();
        for (int i = 0; i < namesAndResults.length; i += 2) {
            results.put(namesAndResults[i], namesAndResults[i + 1]);
        }
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (proxy, method, args) -> results.get(method.getName())));
    }
}
