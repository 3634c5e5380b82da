/**
 * Sudden changes of gain: finding them before the chain starts, and sampling where they lie.
 * Internal: no part of the Java API.
 */
package org.gainsmith.sampler.jumps;
