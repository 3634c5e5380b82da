/**
 * One pass over the data that leaves, for each detector and PID, the Gram matrix YᵀN⁻¹Y of its
 * templates and data; with the noise fit, the cache and the selection of PIDs. Internal: no part of
 * the Java API.
 */
package org.gainsmith.reduction;
