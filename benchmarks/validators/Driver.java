import jakarta.servlet.http.HttpSession;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import judge.Login;
import judge.Setup;

/** Runs the validator in the package that the variant names, and reads its way of refusing. */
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
        Class<?> validator = Class.forName(setup.variant + ".SignIn");
        Object instance = validator.getConstructor().newInstance();
        for (Field field : validator.getFields()) {
            field.set(instance, Setup.class.getField(field.getName()).get(setup));
        }
        Method signIn = Arrays.stream(validator.getMethods()).filter(each -> each.getName().equals("signIn")).findAny().get();
        Object session = Proxy.newProxyInstance(
                validator.getClassLoader(), new Class<?>[] {HttpSession.class}, (proxy, method, args) -> logins.add(method));
        Object[] arguments = Arrays.stream(signIn.getParameterTypes())
                .map(type -> type == HttpSession.class ? session : setup.accessToken)
                .toArray();
        arguments[0] = idToken;
        return signIn.invoke(instance, arguments);
    }
}
