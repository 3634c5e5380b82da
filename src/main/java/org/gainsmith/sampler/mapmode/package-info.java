/**
 * The chain with a sampled sky, which shows each band's map to the gain steps as further columns of
 * the Gram matrices. Internal: no part of the Java API.
 */
package org.gainsmith.sampler.mapmode;
