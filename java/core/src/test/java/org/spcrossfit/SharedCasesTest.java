package org.spcrossfit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.google.gson.Gson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.SpcrossfitException;

/** The cases of tests/cases.json, which R and Python run too. */
class SharedCasesTest {
  private static final Path FILES = Path.of("..", "..", "tests", "cases");

  static final class Case {
    String name;
    String events;
    String covariate;
    String term;
    String time;
    List<String> period;
    String by;
    Map<String, Object> options = Map.of();
    int n;
    double estimate;
    List<String> warnings;
    String error;

    @Override
    public String toString() {
      return name;
    }
  }

  static Stream<Case> cases() throws IOException {
    return Stream.of(
        new Gson().fromJson(Files.readString(FILES.resolveSibling("cases.json")), Case[].class));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void givesTheNumbersAndMessagesOfEveryLanguage(Case given) {
    List<String> warnings = new ArrayList<>();
    if (given.error != null) {
      assertEquals(
          given.error,
          assertThrows(SpcrossfitException.class, () -> fit(given, warnings)).getMessage());
      return;
    }
    Fit fit = fit(given, warnings);
    assertEquals(given.n, fit.events());
    assertEquals(given.estimate, fit.coef()[1], 1e-6 * given.estimate);
    assertEquals(given.warnings, warnings);
  }

  private static Fit fit(Case given, List<String> warnings) {
    Table table = Table.read(FILES.resolve(given.events));
    Events events = given.time == null ? table.events() : table.events(given.time);
    Covariate term =
        given.covariate == null
            ? Covariate.hour()
            : Table.read(FILES.resolve(given.covariate)).covariate(given.term);
    Model model =
        Model.in(Region.box(0, 0, 4000, 2000)).target(term).options(options(given.options));
    if (given.period != null) {
      model =
          model.period(LocalDate.parse(given.period.get(0)), LocalDate.parse(given.period.get(1)));
    }
    if (given.by == null) {
      Fit fit = model.fit(events);
      warnings.addAll(fit.warnings());
      return fit;
    }
    Groups groups = model.fitByGroup(events, table.labels(given.by));
    warnings.addAll(table.warnings());
    warnings.addAll(groups.warnings());
    return groups.fit(groups.names().get(0));
  }

  private static Options options(Map<String, Object> given) {
    Options options = Options.defaults().clusters("Poisson");
    for (Map.Entry<String, Object> option : given.entrySet()) {
      try {
        options =
            (Options)
                (option.getValue() instanceof Double number
                    ? Options.class
                        .getMethod(option.getKey(), int.class)
                        .invoke(options, number.intValue())
                    : Options.class
                        .getMethod(option.getKey(), String.class)
                        .invoke(options, option.getValue()));
      } catch (ReflectiveOperationException e) {
        throw new IllegalArgumentException(option.getKey(), e);
      }
    }
    return options;
  }
}
