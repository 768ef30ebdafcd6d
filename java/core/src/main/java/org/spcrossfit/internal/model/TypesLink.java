package org.spcrossfit.internal.model;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.spcrossfit.internal.quadrature.Subsets;

/**
 * The multinomial logit. Each type but the controls has its own θ and η, which give its odds
 * against them through another link. A row's intensity is its type's chance, p = odds / Σ odds, in
 * which the baseline that all types share has cancelled. The Poisson objective on such rows is the
 * multinomial one.
 */
public final class TypesLink implements Link {
  private final Link ofOne;
  private final double[] offset;
  private final List<String> names;
  private final int types;

  /**
   * @param offset added to each event's log odds, or null
   * @param types their names, with the controls first
   */
  public TypesLink(Link ofOne, double[] offset, List<String> types) {
    this.ofOne = ofOne;
    this.offset = offset;
    this.types = types.size();
    names =
        types.size() == 2
            ? ofOne.names()
            : types.stream()
                .skip(1)
                .flatMap(type -> ofOne.names().stream().map(name -> type + ":" + name))
                .toList();
  }

  /** The link of any one type. */
  public Link ofOne() {
    return ofOne;
  }

  /** The same values for every type. */
  public double[] forEach(double[] values) {
    return Subsets.joined(Collections.nCopies(types - 1, values));
  }

  double[] offset() {
    return offset;
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public int types() {
    return types;
  }

  @Override
  public boolean logLinear() {
    return ofOne.logLinear();
  }

  @Override
  public double[] centres() {
    return forEach(ofOne.centres());
  }

  @Override
  public void evaluate(double[] theta, Block block) {
    int each = ofOne.size();
    if (block.ofOneType == null) {
      block.ofOneType = new Block(each);
    }
    Block own = block.ofOneType;
    own.from = block.from / types;
    own.size = block.size / types;
    for (double[] derivative : block.dTheta) {
      Arrays.fill(derivative, 0);
    }
    for (int type = 1; type < types; type++) {
      for (int i = 0; i < own.size; i++) {
        own.eta[i] = block.eta[i * types + type];
      }
      ofOne.evaluate(Arrays.copyOfRange(theta, (type - 1) * each, type * each), own);
      for (int i = 0; i < own.size; i++) {
        block.logIntensity[i * types + type] =
            own.logIntensity[i] + (offset == null ? 0 : offset[own.from + i]);
        block.dEta[i * types + type] = own.dEta[i];
      }
      for (int j = 0; j < each; j++) {
        double[] derivative = block.dTheta[(type - 1) * each + j];
        for (int i = 0; i < own.size; i++) {
          derivative[i * types + type] = own.dTheta[j][i];
        }
      }
    }
    normalise(block);
    for (double[] derivative : block.dTheta) {
      block.centre(derivative);
    }
  }

  /** From log odds to log chances, with the largest taken out so that nothing overflows. */
  private void normalise(Block block) {
    double[] log = block.logIntensity;
    for (int first = 0; first < block.size; first += types) {
      log[first] = 0;
      block.dEta[first] = 0;
      int largest = first;
      for (int i = first + 1; i < first + types; i++) {
        largest = log[i] > log[largest] ? i : largest;
      }
      double total = 0;
      for (int i = first; i < first + types; i++) {
        block.chance[i] = i == largest ? 1 : Math.exp(log[i] - log[largest]);
        total += block.chance[i];
      }
      double shift = log[largest] + Math.log(total);
      double inverse = 1 / total;
      for (int i = first; i < first + types; i++) {
        block.chance[i] *= inverse;
        log[i] -= shift;
      }
    }
  }
}
