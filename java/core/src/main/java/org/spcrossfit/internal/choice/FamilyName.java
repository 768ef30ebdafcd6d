package org.spcrossfit.internal.choice;

/** The families of clusters, under spatstat's names. */
public enum FamilyName implements Choice {
  POISSON("Poisson"),
  THOMAS("Thomas"),
  MAT_CLUST("MatClust"),
  CAUCHY("Cauchy"),
  VAR_GAMMA("VarGamma"),
  LGCP("LGCP");

  /** The value of the option {@code clusters} that names no family. */
  public static final String AUTO = "auto";

  private final String label;

  FamilyName(String label) {
    this.label = label;
  }

  @Override
  public String label() {
    return label;
  }
}
