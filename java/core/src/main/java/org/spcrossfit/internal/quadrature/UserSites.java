package org.spcrossfit.internal.quadrature;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.spcrossfit.internal.support.Lazy;
import org.spcrossfit.internal.support.Workers;

/**
 * Sites as a formula sees them: in the user's coordinates, and with distances measured and large
 * rasters read.
 */
public final class UserSites implements Sites {
  private final Sites sites;
  private final Lazy<double[][]> coordinates;
  private final Map<String, double[]> measured = new HashMap<>();

  private UserSites(Domain domain, Sites sites, Workers workers) {
    this.sites = sites;
    double[] x = IntStream.range(0, sites.rows()).mapToDouble(sites::x).toArray();
    double[] y = IntStream.range(0, sites.rows()).mapToDouble(sites::y).toArray();
    coordinates = Lazy.of(() -> domain.plane().toUser(x, y));
    domain
        .distances()
        .forEach((name, distance) -> measured.put(name, distance.from(x, y, workers)));
    domain.layers().stream()
        .filter(layer -> layer.unread() != null)
        .forEach(
            layer -> measured.put(layer.name(), layer.read(x, y, sites.places() != null, workers)));
  }

  public static Sites of(Domain domain, Sites sites, Workers workers) {
    boolean same =
        domain.distances().isEmpty()
            && !domain.hasUnread()
            && !(domain.continuous() && (domain.plane().distorted() || domain.plane().foreign()));
    return same ? sites : new UserSites(domain, sites, workers);
  }

  @Override
  public int rows() {
    return sites.rows();
  }

  @Override
  public double x(int row) {
    return coordinates.get()[0][row];
  }

  @Override
  public double y(int row) {
    return coordinates.get()[1][row];
  }

  @Override
  public double t(int row) {
    return sites.t(row);
  }

  @Override
  public int[] places() {
    return sites.places();
  }

  @Override
  public int[] events() {
    return sites.events();
  }

  @Override
  public int[] index(int layer) {
    return sites.index(layer);
  }

  @Override
  public double[] measured(String name) {
    return measured.get(name);
  }
}
