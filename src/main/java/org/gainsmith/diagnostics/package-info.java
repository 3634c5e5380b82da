/**
 * Means, effective sample sizes and R-hat of Markov chains (Vehtari et al. 2021). {@code Estimate}
 * is part of the Java API; the rest is internal.
 */
package org.gainsmith.diagnostics;
