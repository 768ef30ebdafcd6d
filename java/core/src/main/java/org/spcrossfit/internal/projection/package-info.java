/**
 * Brings data from any coordinate systems on to one {@link
 * org.spcrossfit.internal.projection.Plane}.
 *
 * <p>The plane is one input's own system, stretched along its axes so that distances are true at
 * the region's middle. So that input's pixels stay rectangles, and are overlaid exactly. A unit of
 * the plane's area at u stands for a true area J(u), and a rate λ for true area is λ J on the
 * plane: the fit takes log J as an offset, and predictions leave it out.
 *
 * <p>The mathematics of each projection is the host's, behind a {@link
 * org.spcrossfit.internal.projection.Projector}.
 */
package org.spcrossfit.internal.projection;
