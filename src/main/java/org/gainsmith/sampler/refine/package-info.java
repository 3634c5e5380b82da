/**
 * The sky's structure finer than the sampled map. It is solved for before the chain and then held
 * fixed, since a flat prior on millions of sampled pixels would bias the gains. Internal.
 */
package org.gainsmith.sampler.refine;
