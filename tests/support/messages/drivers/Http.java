package driver;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpSession;
import java.io.PrintWriter;
import java.io.Writer;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiFunction;

/** One browser or client: it keeps a session, and notes how the last request was answered. */
public class Http {
    public interface Endpoint {
        void serve(HttpServletRequest request, HttpServletResponse response) throws Exception;
    }

    public final Map<Object, Object> session = new HashMap<>();
    public String location;
    private boolean served;

    public static Map<String, String> query(String text) {
        Map<String, String> found = new HashMap<>();
        for (String pair : text.substring(text.indexOf('?') + 1).split("&")) {
            found.put(pair.split("=")[0], pair.substring(pair.indexOf('=') + 1));
        }
        found.values().removeIf("-"::equals);
        return found;
    }

    /** A parameter that is given again replaces the first, and "-" leaves it out. */
    public boolean send(Endpoint endpoint, String parameters) throws Exception {
        HttpSession kept = fake(HttpSession.class, (name, args) -> switch (name) {
            case "setAttribute" -> session.put(args[0], args[1]);
            case "removeAttribute" -> session.remove(args[0]);
            default -> session.get(args[0]);
        });
        served = false;
        endpoint.serve(
            fake(HttpServletRequest.class, (name, args) -> name.equals("getSession") ? kept : query(parameters).get(args[0])),
            fake(HttpServletResponse.class, (name, args) -> {
                served |= !name.equals("sendError");
                location = name.equals("sendRedirect") ? (String) args[0] : null;
                return name.equals("getWriter") ? new PrintWriter(Writer.nullWriter()) : null;
            }));
        return served;
    }

    public static void report(String scenario, boolean getsIn) {
        if (getsIn) {
            System.out.print(scenario + " ");
        }
    }

    private static <T> T fake(Class<T> kind, BiFunction<String, Object[], Object> answer) {
        return kind.cast(Proxy.newProxyInstance(
            Http.class.getClassLoader(), new Class<?>[] {kind}, (self, method, args) -> answer.apply(method.getName(), args)));
    }
}
