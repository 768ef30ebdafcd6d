package org.spcrossfit;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final String FACADE = "org.spcrossfit";
  private static final String API = "org.spcrossfit.api";
  private static final String INTERNAL = "org.spcrossfit.internal.";

  /** The way the data goes. */
  private static final String[] ORDER = {
    INTERNAL + "choice",
    API,
    INTERNAL + "support",
    INTERNAL + "time",
    INTERNAL + "geometry",
    INTERNAL + "projection",
    INTERNAL + "table",
    INTERNAL + "quadrature",
    INTERNAL + "model",
    INTERNAL + "nuisance",
    INTERNAL + "lattice",
    INTERNAL + "pcf",
    INTERNAL + "kfunction",
    INTERNAL + "contrast",
    INTERNAL + "pairsum",
    INTERNAL + "scales",
    INTERNAL + "estimation",
    INTERNAL + "learner",
    INTERNAL + "inference",
    INTERNAL + "simulation",
    INTERNAL + "pipeline",
    INTERNAL + "answers",
    FACADE
  };

  private static final JavaClasses CORE =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages(FACADE);

  @Test
  void eachPackageUsesOnlyEarlierOnes() {
    classes().should().resideInAnyPackage(ORDER).check(CORE);
    for (int k = 0; k < ORDER.length - 1; k++) {
      String[] later = Arrays.copyOfRange(ORDER, k + 1, ORDER.length);
      noClasses()
          .that()
          .resideInAPackage(ORDER[k])
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(later)
          .check(CORE);
    }
  }

  @Test
  void publicSignaturesShowNeitherInternalNorLibraryTypes() {
    List<String> leaks =
        CORE.stream()
            .filter(type -> isSurface(type) && type.getModifiers().contains(JavaModifier.PUBLIC))
            .flatMap(type -> type.getMembers().stream())
            .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
            .filter(
                member ->
                    !member.getAllInvolvedRawTypes().stream().allMatch(ArchitectureTest::mayShow))
            .map(JavaMember::getFullName)
            .toList();
    assertEquals(List.of(), leaks);
  }

  @Test
  void eachNameHasOneMeaning() {
    Map<String, Long> uses =
        CORE.stream()
            .map(JavaClass::getSimpleName)
            .filter(name -> !name.isEmpty() && !name.equals("package-info"))
            .collect(Collectors.groupingBy(name -> name, Collectors.counting()));
    assertEquals(List.of(), uses.keySet().stream().filter(name -> uses.get(name) > 1).toList());
  }

  private static boolean isSurface(JavaClass type) {
    return type.getPackageName().equals(FACADE) || type.getPackageName().equals(API);
  }

  private static boolean mayShow(JavaClass type) {
    return type.isPrimitive() || type.getPackageName().startsWith("java.") || isSurface(type);
  }
}
