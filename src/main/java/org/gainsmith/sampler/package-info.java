/**
 * The contract between a run and its Markov chain: the model's choices, what a sampler runs on, and
 * the names of the arrays that it stores. {@code gibbs} samples under a known sky and {@code
 * mapmode} with a sampled one. Internal: no part of the Java API.
 */
package org.gainsmith.sampler;
