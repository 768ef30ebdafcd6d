package org.spcrossfit.internal.table;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.spcrossfit.internal.support.Wording;

/**
 * Which columns of a table say where and when each row is. Each is a position, or -1.
 *
 * <p>A name matches exactly if it can, and otherwise in any case of letters.
 *
 * @param degrees whether x and y are named as longitude and latitude
 */
public record ColumnRoles(int x, int y, int time, boolean degrees) {
  private static final List<List<String>> PLACES =
      List.of(List.of("x", "y"), List.of("easting", "northing"));
  private static final List<String> TIMES = List.of("t", "time", "date", "datetime");
  private static final Set<String> LONGITUDES =
      Set.of("lon", "long", "lng", "longitude", "decimallongitude");
  private static final Set<String> LATITUDES = Set.of("lat", "latitude", "decimallatitude");

  public static ColumnRoles of(List<String> names) {
    int time =
        TIMES.stream()
            .mapToInt(name -> matches(names, name).findFirst().orElse(-1))
            .filter(j -> j >= 0)
            .findFirst()
            .orElse(-1);
    for (List<String> pair : PLACES) {
      if (hasAll(names, pair)) {
        return new ColumnRoles(find(names, pair.get(0)), find(names, pair.get(1)), time, false);
      }
    }
    int longitude = first(names, LONGITUDES);
    int latitude = first(names, LATITUDES);
    return longitude < 0 || latitude < 0
        ? new ColumnRoles(-1, -1, time, false)
        : new ColumnRoles(longitude, latitude, time, true);
  }

  /** The roles in a table that must have coordinates. */
  public static ColumnRoles ofPlaces(List<String> names, String what) {
    ColumnRoles roles = of(names);
    if (!roles.hasPlaces()) {
      throw input(
          "The table of %s needs columns x and y, but has: %s. Put the coordinates in columns named x and y, or lon and lat.",
          what, Wording.list(names));
    }
    return roles;
  }

  /** The roles in a table of covariates, which must have coordinates or times. */
  public static ColumnRoles ofCovariates(List<String> names, String what) {
    ColumnRoles roles = of(names);
    if (!roles.hasPlaces() && roles.time < 0) {
      throw input(
          "The table of %s needs columns named x and y, or one named t, time or date, but has: %s.",
          what, Wording.list(names));
    }
    return roles;
  }

  /** The position of a name, or -1. */
  public static int find(List<String> names, String wanted) {
    int[] found = matches(names, wanted).toArray();
    if (found.length > 1) {
      throw input("%d columns are named %s. Rename all but one.", found.length, wanted);
    }
    return found.length == 0 ? -1 : found[0];
  }

  /** The column that an argument such as {@code time} names. */
  public static int require(List<String> names, String wanted, String argument) {
    int found = find(names, wanted);
    if (found < 0) {
      throw input(
          "%s = \"%s\" is not a column of the table. Its columns are: %s.",
          argument, wanted, Wording.list(names));
    }
    return found;
  }

  /** The values of a covariate: its own column among these, or else the only one. */
  public static int valuesOf(List<String> names, String covariate) {
    int found = names.size() == 1 ? 0 : find(names, covariate);
    if (found < 0) {
      throw input(
          "The table of the covariate %s needs a column of that name, or only one of values, but has: %s.",
          covariate, Wording.list(names));
    }
    return found;
  }

  public boolean hasPlaces() {
    return x >= 0;
  }

  static boolean namesPlaces(List<String> names) {
    return PLACES.stream().anyMatch(pair -> hasAll(names, pair)) || namesDegrees(names);
  }

  static boolean namesTimes(List<String> names) {
    return names.size() > 1 && TIMES.stream().anyMatch(name -> hasAll(names, List.of(name)));
  }

  private static int first(List<String> names, Set<String> wanted) {
    return IntStream.range(0, names.size())
        .filter(j -> wanted.contains(plain(names.get(j))))
        .findFirst()
        .orElse(-1);
  }

  private static boolean namesDegrees(List<String> names) {
    return first(names, LONGITUDES) >= 0 && first(names, LATITUDES) >= 0;
  }

  private static boolean hasAll(List<String> names, List<String> wanted) {
    return wanted.stream().allMatch(name -> matches(names, name).findAny().isPresent());
  }

  private static IntStream matches(List<String> names, String wanted) {
    boolean exact = names.contains(wanted);
    return IntStream.range(0, names.size())
        .filter(
            j -> exact ? names.get(j).equals(wanted) : plain(names.get(j)).equals(plain(wanted)));
  }

  private static String plain(String name) {
    return Line.stripped(name).toLowerCase(Locale.ROOT);
  }
}
