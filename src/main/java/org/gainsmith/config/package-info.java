/**
 * The keys of run files and mission files, each declared once with its type, default and help, and
 * the checked values that a file gives them. Internal: no part of the Java API.
 */
package org.gainsmith.config;
