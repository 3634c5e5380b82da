/**
 * Linear algebra, Fourier transforms and keyed random numbers, which know nothing of gains, files
 * or ranks. Internal: no part of the Java API.
 */
package org.gainsmith.numerics;
