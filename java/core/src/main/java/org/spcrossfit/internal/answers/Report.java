package org.spcrossfit.internal.answers;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Remarks;

/**
 * An answer, in the one form that all languages read.
 *
 * @param tables by name; the one called {@link #MAIN} is the answer itself, where there is one
 * @param maps by title
 * @param remarks its notes say in plain words what the tables show
 */
public record Report(Map<String, Tidy> tables, Map<String, TitledMap> maps, Remarks remarks) {
  public static final String MAIN = "table";

  /** A map in the user's coordinates. {@code neutral} is its value where nothing changes. */
  @SuppressWarnings("ArrayRecordComponent")
  public record TitledMap(Grid grid, double[] values, double neutral) {}

  Report() {
    this(new LinkedHashMap<>(), new LinkedHashMap<>(), new Remarks());
  }

  Report with(String name, Tidy table) {
    tables.put(name, table);
    return this;
  }

  public Bundle toBundle() {
    Bundle reply = remarks.toBundle().putStrings("map_titles", List.copyOf(maps.keySet()));
    tables.forEach((name, table) -> reply.putAll(name, table.toBundle()));
    int number = 0;
    for (TitledMap map : maps.values()) {
      reply.putAll(
          "maps/" + number++,
          map.grid().toBundle().put("values", map.values()).put("neutral", map.neutral()));
    }
    return reply;
  }
}
