package org.gainsmith.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Holds the code to the signatures in {@code docs/java-api.txt}, and those to the release's. */
class JavaApiTest {
  private static final Path LIST = Path.of("docs", "java-api.txt");
  private static final Path MANUAL = Path.of("docs", "java-api.md");
  private static final Set<String> FROM_THE_JDK =
      Set.of("String", "Path", "List", "Optional", "BooleanSupplier");

  /** The members under each type's line. */
  private static Map<String, List<String>> read(Path file) throws IOException {
    Map<String, List<String>> types = new LinkedHashMap<>();
    List<String> members = new ArrayList<>();
    for (String line : Files.readAllLines(file)) {
      if (line.startsWith("  ")) {
        members.add(line.strip());
      } else if (!line.isBlank() && !line.startsWith("#")) {
        members = new ArrayList<>();
        types.put(line, members);
      }
    }
    return types;
  }

  private static Class<?> typeOf(String line) {
    try {
      return Class.forName(line.split(" ", -1)[1]);
    } catch (ClassNotFoundException e) {
      throw new AssertionError("the API has lost the " + line, e);
    }
  }

  @Test
  void theCodeHasEveryListedMemberAndAsksUsersToImplementNoOther() throws IOException {
    assertThat(read(LIST))
        .isNotEmpty()
        .allSatisfy(
            (line, listed) -> {
              Class<?> type = typeOf(line);
              assertThat(Modifier.isPublic(type.getModifiers())).isTrue();
              assertThat(line).isEqualTo(declaration(type));
              List<String> members = members(type);
              assertThat(members).containsAll(listed);
              assertThat(members).filteredOn(m -> m.startsWith("abstract ")).isSubsetOf(listed);
            });
  }

  @Test
  void theListKeepsAllOfTheReleasesAndAddsNothingToImplement() throws IOException {
    Map<String, List<String>> today = read(LIST);
    assertThat(read(ReleasedInterfaceTest.RELEASE.resolve("java-api.txt")))
        .hasSize(18)
        .allSatisfy(
            (line, released) -> {
              assertThat(today.get(line)).containsAll(released);
              assertThat(today.get(line))
                  .filteredOn(member -> member.startsWith("abstract "))
                  .isSubsetOf(released);
            });
  }

  @Test
  void noListedMemberNeedsAnInternalTypeAndTheManualNamesThemAll() throws IOException {
    Map<String, List<String>> api = read(LIST);
    List<String> types = api.keySet().stream().map(line -> typeOf(line).getSimpleName()).toList();
    String members = api.values().stream().flatMap(List::stream).collect(Collectors.joining("\n"));
    assertThat(matches("\\b[A-Z][a-z]\\w*", members))
        .filteredOn(name -> !FROM_THE_JDK.contains(name))
        .isSubsetOf(types);
    List<String> words = matches("\\w+", Files.readString(MANUAL));
    assertThat(types).isSubsetOf(words);
    assertThat(matches("\\w+(?=\\()", members)).isSubsetOf(words);
  }

  @Test
  void theManualShowsItsExamplesAsTheyAreTested() throws IOException {
    for (String name : List.of("OwnScans.java", "OnRanks.java")) {
      String source = Files.readString(Path.of("src/test/java/org/gainsmith/example", name));
      assertThat(Files.readString(MANUAL)).contains(source.substring(source.indexOf("import ")));
    }
  }

  private static List<String> matches(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().map(MatchResult::group).toList();
  }

  private static String declaration(Class<?> type) {
    return (type.isInterface() ? "interface " : "class ")
        + type.getName()
        + (type.getSuperclass() == RuntimeException.class ? " extends RuntimeException" : "");
  }

  private static List<String> members(Class<?> type) {
    List<String> members = new ArrayList<>();
    for (Field field : type.getFields()) {
      members.add(
          prefix(field.getModifiers()) + plain(field.getGenericType()) + " " + field.getName());
    }
    for (Executable constructor : type.getConstructors()) {
      members.add(type.getSimpleName() + parameters(constructor));
    }
    for (Method method : type.getMethods()) {
      members.add(
          (method.isDefault() ? "default " : prefix(method.getModifiers()))
              + plain(method.getGenericReturnType())
              + " "
              + method.getName()
              + parameters(method));
    }
    return members;
  }

  private static String prefix(int modifiers) {
    return Modifier.isStatic(modifiers)
        ? "static "
        : Modifier.isAbstract(modifiers) ? "abstract " : "";
  }

  private static String parameters(Executable member) {
    return Arrays.stream(member.getGenericParameterTypes())
            .map(JavaApiTest::plain)
            .collect(Collectors.joining(", ", "(", ")"))
        + (member.getExceptionTypes().length > 0 ? " throws" : "");
  }

  private static String plain(Type type) {
    return type.getTypeName().replaceAll("[\\w.]+[.$]", "");
  }
}
