/**
 * Checks that a solution fits its data, for users who have no true gains to compare with.
 *
 * <p>χ² has hundreds of degrees of freedom in each PID and the gain is one of them, so χ² does not
 * see what biases the gains. These checks test the few directions that resemble the signal, all of
 * which are in the Gram matrices. {@link org.gainsmith.checks.BandChecks} is the way in. Nothing
 * here draws a random number or changes a chain. Internal: no part of the Java API.
 */
package org.gainsmith.checks;
