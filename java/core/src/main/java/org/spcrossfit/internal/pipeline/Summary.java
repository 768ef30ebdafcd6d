package org.spcrossfit.internal.pipeline;

import java.util.List;

/** A fit in words. The header and footer frame the coefficient table, and repeat the remarks. */
public record Summary(
    List<String> header, List<String> footer, List<String> notes, List<String> warnings) {}
