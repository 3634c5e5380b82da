/**
 * The parameters, the likelihood from Gram matrices, a chain's state, and how the detectors are
 * spread over ranks and threads. Internal: no part of the Java API.
 */
package org.gainsmith.sampler.model;
