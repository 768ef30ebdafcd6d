package org.spcrossfit.internal.support;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.spcrossfit.internal.choice.Choice;

/**
 * Faults that only a host can see, since it alone evaluates the formula and reads coordinate
 * systems. It reports the facts, and the words come from here, so every language says the same.
 */
public enum Finding implements Choice {
  /** The name, and the names that the formula may use. */
  UNKNOWN_COVARIATE("Unknown covariate \"%s\". The formula can use: %s."),
  MARK_AS_COVARIATE(
      "\"%1$s\" is a mark, or a column of the points, but a covariate must be known everywhere, not only at the events. For a fit to each of its values, use by=\"%1$s\"."),
  /** The covariate, and the images. */
  NOT_IN_IMAGE(
      "The covariate %s is missing from the image %s. Give it for every image, or leave those images out."),
  MIXED_TYPES(
      "%s is a factor in some images and numeric in others. Give it in the same way in all."),

  NEEDS_CONTROLS("type has no effect on this fit: it applies only with controls."),
  NEEDS_IMAGES(
      "unit needs several patterns: a table of images, a list of patterns, or image= to name a column of the events."),
  NEEDS_TIMES("The events have no times, but %s needs them. Name their column with time=."),
  TYPE_CHANGED("%s was %s in the fit, but is now %s. Give it as it was, or fit again."),
  /** The term, and its new levels. */
  UNSEEN_LEVELS("The fit saw no %s of %s, so there is no prediction there."),
  DEPENDS_ON_OTHER_PLACES(
      "The value of %s at one place depends on all the others, so it cannot be used for prediction. Give its breaks or constants as numbers, or compute it as a covariate first."),
  ONE_LEVEL("The target %s is constant: it has only one level in the window. Remove it."),
  /** Where the names were given, and the names. */
  NOT_USED("The fit does not use these names in %s, so they change nothing: %s."),
  /** The name, and the fit's covariates. */
  UNKNOWN_REGIONS(
      "regions is \"%s\", which is neither a file nor one of the fit's covariates: %s."),
  /** The file. */
  RASTER_MOVED(
      "The raster %s is too large to keep in a fit, and is no longer there as it was. Put it back, or give the covariate again."),
  UNUSED_COLUMNS("The events' other columns are not used: %s."),
  FORMULA_TOO_LARGE(
      "The formula is too long or too deeply nested to read, or its products make too many terms. Compute long expressions as covariates first, and write out the interactions that are needed."),
  /** The raster. */
  RASTER_TOO_LARGE(
      "There is not enough memory to read %s. Crop it to the study region, or use coarser pixels."),
  ROTATED("The grid of %s is rotated, mirrored or uneven. Warp it to a regular north-up grid."),
  NOT_UNPACKED(
      "The values of %s are used as they stand, although it has a scale or offset among its attributes, because they seem to have been worked on. If they are still packed, apply these yourself, or open the file with mask_and_scale=True."),
  /** The file, and its layers. */
  SEVERAL_LAYERS(
      "%s must hold one layer of geometries, but has: %s. Read the one that you mean, and give that."),
  NOT_POINTS(
      "The geometries of %s must be points, but include %s. Polygons belong in the window or among the covariates, and lines in distance_to(). For counts by area, give a point inside each area, and count.");

  private static final Pattern SLOT = Pattern.compile("%s");

  private final String template;

  Finding(String template) {
    this.template = template;
  }

  /** The facts fill the template in order. Its last slot lists all that are left. */
  public String text(List<String> facts) {
    int last = (int) Math.max(1, SLOT.matcher(template).results().count()) - 1;
    List<String> slots = new ArrayList<>(facts.subList(0, last));
    slots.add(Wording.list(facts.subList(last, facts.size())));
    return String.format(Locale.ROOT, template, slots.toArray());
  }
}
