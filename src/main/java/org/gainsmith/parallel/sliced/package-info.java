/**
 * Vectors that are cut into one slice for each rank, and their Fourier and cosine transforms.
 * Internal.
 */
package org.gainsmith.parallel.sliced;
