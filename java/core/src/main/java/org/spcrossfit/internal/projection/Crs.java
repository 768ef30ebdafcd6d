package org.spcrossfit.internal.projection;

import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.spcrossfit.internal.support.Wording;

/**
 * A coordinate reference system.
 *
 * @param definition what its {@link Projector} knows it by
 * @param angular whether its coordinates are longitude and latitude
 * @param metres the length of its unit; 1 if it is angular, since lengths are then given in metres
 */
public record Crs(Serializable definition, String name, boolean angular, double metres)
    implements Serializable {
  public static final Crs DEGREES = new Crs("EPSG:4326", "WGS 84", true, 1);

  /** Degrees on a datum that is not stated, as when a table's columns are named lon and lat. */
  public static final Crs SOME_DEGREES = new Crs("degrees", "longitude and latitude", true, 1);

  private static final Pattern UNDEFINED = Pattern.compile("^(ENGCRS|LOCAL_CS)|\"Undefined ");
  private static final Pattern NOT_HORIZONTAL = Pattern.compile("VERTCRS|VERT_CS|TARGETCRS");
  private static final Pattern NAME = Pattern.compile("(?:PROJ|GEO[GD])CR?S\\[\"([^\"]*)\"");
  private static final Pattern UNIT =
      Pattern.compile("UNIT\\[\"[^\"]*\",\\s*(\\d+\\.?\\d*(?:[eE]-?\\d+)?)");

  /**
   * From well-known text of either version, or the definition of a constant. Null if it places
   * nothing on the globe.
   */
  public static Crs parse(String text) {
    if (text.equals(DEGREES.definition) || text.equals(SOME_DEGREES.definition)) {
      return text.equals(DEGREES.definition) ? DEGREES : SOME_DEGREES;
    }
    String horizontal = NOT_HORIZONTAL.split(text, 2)[0];
    Matcher name = NAME.matcher(horizontal);
    if (!name.find() || UNDEFINED.matcher(horizontal).find()) {
      return null;
    }
    boolean angular = !name.group().startsWith("PROJ");
    double metres =
        angular
            ? 1
            : UNIT.matcher(horizontal)
                .results()
                .reduce((a, b) -> b)
                .map(unit -> Double.parseDouble(unit.group(1)))
                .orElse(1.0);
    boolean named =
        !List.of("", "unknown", "unnamed").contains(name.group(1).toLowerCase(Locale.ROOT));
    return new Crs(text, named ? name.group(1) : "an unnamed system", angular, metres);
  }

  /** The unit of lengths, in the plural. */
  String units() {
    return metres == 1
        ? "metres"
        : metres == 1000
            ? "kilometres"
            : Math.abs(metres - 0.3048) < 1e-5
                ? "feet"
                : "units of " + Wording.number(metres, 6) + " m";
  }

  /** About how many metres a step of 1 along y is. */
  public double roughStep() {
    return angular ? Globe.METRES_PER_DEGREE : metres;
  }
}
