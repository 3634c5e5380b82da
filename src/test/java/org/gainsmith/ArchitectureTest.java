package org.gainsmith;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Holds the packages to the order of docs/development.md. */
class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.gainsmith");

  /** Each may use only those after it. */
  private static final List<String> ORDER =
      List.of(
          "cli run report chain checks diagnostics config simulation sampler reduction signal tod sky noise parallel numerics io"
              .split(" "));

  private static String[] packages(List<String> names) {
    return names.stream().map(name -> "org.gainsmith." + name + "..").toArray(String[]::new);
  }

  @Test
  void packagesDependOneWay() {
    assertThat(PRODUCT.stream().map(type -> type.getPackageName().split("\\.", -1)[2]))
        .isSubsetOf(ORDER);
    for (int i = 1; i < ORDER.size(); i++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(ORDER.subList(i, i + 1)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(ORDER.subList(0, i)))
          .check(PRODUCT);
    }
  }

  @Test
  void everyPackageSaysWhatItIsForAndWhetherItIsApi() {
    assertThat(PRODUCT.stream().map(JavaClass::getPackageName).distinct())
        .isNotEmpty()
        .allSatisfy(
            name ->
                assertThat(Path.of("src/main/java", name.replace('.', '/'), "package-info.java"))
                    .content(StandardCharsets.UTF_8)
                    .containsPattern("(?i)\\b(API|internal)\\b"));
  }

  @Test
  void numericsKnowNothingOfFilesOrTransports() {
    var numerics =
        noClasses()
            .that()
            .resideInAnyPackage(packages(List.of("sampler", "noise", "numerics", "diagnostics")));
    numerics
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.nio.file..", "java.net..", "io.jhdf..", "com.sun.jna..")
        .check(PRODUCT);
    numerics.should().dependOnClassesThat().haveSimpleNameEndingWith("Transport").check(PRODUCT);
  }
}
