import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;

/** Prints what a Java program can rely on in some jars, one fact a line. See check-surface.sh. */
public final class Surface {
  private static final String PUBLIC_CLASS = "org/spcrossfit/(api/|spark/)?[^/]+\\.class";

  private Surface() {}

  public static void main(String[] jars) throws Exception {
    for (String jar : jars) {
      try (JarFile file = new JarFile(jar)) {
        for (String entry : file.stream().map(JarEntry::getName).toList()) {
          if (entry.matches(PUBLIC_CLASS)) {
            String name = entry.replace('/', '.').replaceFirst("\\.class$", "");
            print(Class.forName(name, false, Surface.class.getClassLoader()));
          }
        }
      }
    }
  }

  private static void print(Class<?> type) {
    for (Class<?> outer = type; outer != null; outer = outer.getEnclosingClass()) {
      if (!Modifier.isPublic(outer.getModifiers())) {
        return;
      }
    }
    String name = type.getName();
    System.out.println(name + " is " + Modifier.toString(type.getModifiers()));
    for (Class<?> implemented : type.getInterfaces()) {
      System.out.println(name + " implements " + implemented.getName());
    }
    System.out.println(name + " extends " + type.getGenericSuperclass());
    Arrays.stream(type.getConstructors()).forEach(c -> show(c, type, c.toGenericString()));
    Arrays.stream(type.getFields()).forEach(f -> show(f, type, f.toGenericString()));
    Arrays.stream(type.getMethods()).forEach(m -> show(m, type, m.toGenericString()));
    if (type.isInterface() && !type.isSealed()) {
      // One more would break every class that implements it.
      List<String> required =
          Arrays.stream(type.getMethods())
              .filter(method -> Modifier.isAbstract(method.getModifiers()))
              .map(Method::getName)
              .sorted()
              .toList();
      System.out.println(name + " requires " + required);
    }
  }

  private static void show(Member member, Class<?> owner, String signature) {
    if (member.getDeclaringClass() == owner && !member.isSynthetic()) {
      System.out.println(signature.replaceAll("\\b(java\\.lang|java\\.util)\\.", ""));
    }
  }
}
