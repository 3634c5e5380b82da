/**
 * The commands of {@code gainsmith}: their options, and what they print. The commands are a promise
 * to users, but these classes are not. Internal: no part of the Java API.
 */
package org.gainsmith.cli;
