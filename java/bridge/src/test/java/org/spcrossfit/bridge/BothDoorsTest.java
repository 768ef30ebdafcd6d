package org.spcrossfit.bridge;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMethod;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.spcrossfit.internal.answers.Answers;
import org.spcrossfit.internal.pipeline.FitQuestions;
import org.spcrossfit.internal.pipeline.Fitter;
import org.spcrossfit.internal.table.TableReader;

/**
 * An operation that only the Java API or only the bridge calls is a feature that some language
 * lacks.
 */
class BothDoorsTest {
  private static final List<Class<?>> OPERATIONS =
      List.of(Fitter.class, FitQuestions.class, Answers.class, TableReader.class);

  @Test
  void theJavaApiAndTheBridgeCallEveryOperation() {
    JavaClasses all =
        new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("org.spcrossfit");
    List<JavaMethod> operations =
        OPERATIONS.stream()
            .flatMap(type -> all.get(type).getMethods().stream())
            .filter(method -> method.getModifiers().contains(JavaModifier.PUBLIC))
            .toList();
    assertFalse(operations.isEmpty());
    for (JavaMethod operation : operations) {
      List<String> callers =
          operation.getAccessesToSelf().stream()
              .map(access -> access.getOriginOwner().getPackageName())
              .toList();
      assertTrue(
          callers.containsAll(List.of("org.spcrossfit", "org.spcrossfit.bridge")),
          operation.getFullName());
    }
  }
}
