/**
 * One detector's gain drift: its prior, the solvers of its conditional (BeyondPlanck VII, Sect.
 * 3.5), and the learning of the prior. Internal: no part of the Java API.
 */
package org.gainsmith.sampler.drift;
