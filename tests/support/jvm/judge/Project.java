package judge;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.tools.ToolProvider;

/** A compiled project, in a class loader of its own so that versions of one library do not meet. */
final class Project implements AutoCloseable {
    private final URLClassLoader loader;
    private final Login driver;

    Project(String release, String jars, String classes, List<String> sources) throws Exception {
        compile(release, jars, classes, sources);
        List<URL> urls = new ArrayList<>();
        for (String entry : (classes + File.pathSeparator + jars).split(File.pathSeparator)) {
            urls.add(new File(entry).toURI().toURL());
        }
        loader = new URLClassLoader(urls.toArray(new URL[0]));
        driver = (Login) loader.loadClass("Driver").getConstructor().newInstance();
    }

    boolean accepts(String idToken, Setup setup) {
        // JJWT finds its implementation through the context class loader.
        Thread.currentThread().setContextClassLoader(loader);
        return Login.succeeds(() -> driver.accepts(idToken, setup));
    }

    @Override
    public void close() throws IOException {
        Thread.currentThread().setContextClassLoader(loader.getParent());
        loader.close();
    }

    private static void compile(String release, String jars, String classes, List<String> sources) {
        String classpath = jars + File.pathSeparator + System.getProperty("java.class.path");
        List<String> arguments = new ArrayList<>(Arrays.asList("--release", release, "-cp", classpath, "-d", classes));
        arguments.addAll(Arrays.asList("-proc:none", "-encoding", "UTF-8"));
        arguments.addAll(sources);
        ByteArrayOutputStream messages = new ByteArrayOutputStream();
        if (ToolProvider.getSystemJavaCompiler().run(null, messages, messages, arguments.toArray(new String[0])) != 0) {
            throw new IllegalArgumentException("javac failed:\n" + messages);
        }
    }
}
