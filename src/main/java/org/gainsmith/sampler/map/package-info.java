/**
 * The algebra of a sampled sky map: the scans in memory, the map's conditional, and its solvers.
 * Internal: no part of the Java API.
 */
package org.gainsmith.sampler.map;
