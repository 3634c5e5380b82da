/**
 * What the simulators' formats share: files that each hold some detectors for some time, and the
 * PIDs that are cut from them. Internal: no part of the Java API.
 */
package org.gainsmith.tod.observations;
