import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpSession;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import judge.Login;
import judge.Setup;

/** Runs one program, and reads its way of refusing. The variant is its package, then "&name=hex" for each value. */
public final class Driver implements Login {
    @Override
    public boolean accepts(String idToken, Setup setup) {
        List<Object> logins = new ArrayList<>();
        Object result = null;
        try {
            result = run(idToken, setup, logins);
        } catch (InvocationTargetException thrown) {
            if (!(thrown.getCause() instanceof Exception)) {
                throw new AssertionError(thrown.getCause());
            }
        } catch (ReflectiveOperationException mistake) {
            throw new AssertionError(mistake);
        }
        return !logins.isEmpty()
                || result instanceof String
                || Boolean.TRUE.equals(result)
                || result instanceof Optional<?> user && user.isPresent()
                || result instanceof List<?> errors && errors.isEmpty();
    }

    private static Object run(String idToken, Setup setup, List<Object> logins) throws ReflectiveOperationException {
        String[] variant = setup.variant.split("&");
        Map<Object, String> given = new HashMap<>(Map.of("id_token", idToken, "access_token", setup.accessToken));
        for (String pair : Arrays.copyOfRange(variant, 1, variant.length)) {
            String[] sides = pair.split("=", -1);
            given.put(sides[0], new String(HexFormat.of().parseHex(sides[1])));
        }
        Map<String, String> userInfo = new HashMap<>(Map.of("email", "ada@example.org"));
        userInfo.put("sub", given.get("sub"));

        Class<?> program = Class.forName(variant[0] + ".SignIn");
        Object instance = program.getConstructor().newInstance();
        for (Field field : program.getFields()) {
            field.set(instance, field.getName().equals("provider")
                    ? fake(field.getType(), (name, args) -> name.equals("exchange") ? setup.accessToken : userInfo)
                    : Setup.class.getField(field.getName()).get(setup));
        }
        Object session = fake(HttpSession.class, (name, args) -> name.equals("setAttribute") ? logins.add(args) : given.get("kept"));
        Object request = fake(HttpServletRequest.class, (name, args) -> name.equals("getSession") ? session : given.get(args[0]));
        Method signIn = Arrays.stream(program.getMethods()).filter(each -> each.getName().equals("signIn")).findAny().get();
        Object[] arguments = Arrays.stream(signIn.getParameterTypes())
                .map(type -> type == String.class ? setup.accessToken
                        : type == HttpSession.class ? session : fake(type, (name, args) -> null))
                .toArray();
        arguments[0] = arguments[0] instanceof String ? idToken : request;
        return signIn.invoke(instance, arguments);
    }

    private static Object fake(Class<?> type, BiFunction<String, Object[], Object> answer) {
        return Proxy.newProxyInstance(
                Driver.class.getClassLoader(), new Class<?>[] {type}, (proxy, method, args) -> answer.apply(method.getName(), args));
    }
}
