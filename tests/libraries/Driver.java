import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import judge.Login;
import judge.Setup;

/** Runs the snippet in the package that the variant names, with the settings that it declares. */
public final class Driver implements Login {
    @Override
    public boolean accepts(String idToken, Setup setup) throws Exception {
        try {
            Class<?> snippet = Class.forName(setup.variant + ".SignIn");
            Object instance = snippet.getConstructor().newInstance();
            for (Field field : snippet.getFields()) {
                field.set(instance, Setup.class.getField(field.getName()).get(setup));
            }
            return snippet.getMethod("signIn", String.class).invoke(instance, idToken) != null;
        } catch (InvocationTargetException thrown) {
            if (thrown.getCause() instanceof Exception) {
                return false;
            }
            throw new AssertionError(thrown.getCause());
        } catch (ReflectiveOperationException mistake) {
            throw new AssertionError(mistake);
        }
    }
}
