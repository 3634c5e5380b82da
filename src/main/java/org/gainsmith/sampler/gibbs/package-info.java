/**
 * The chain under a known sky: its warm-up, the order of a sweep's steps, and the arrays in which
 * its setup, state and draws are stored. Internal: no part of the Java API.
 */
package org.gainsmith.sampler.gibbs;
