/**
 * One class for each step of a sweep (BeyondPlanck VII, Sect. 3). A step sums over the ranks and
 * moves the state; its algebra stands in a class that knows nothing of ranks. Internal: no part of
 * the Java API.
 */
package org.gainsmith.sampler.step;
