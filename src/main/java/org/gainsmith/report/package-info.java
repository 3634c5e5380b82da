/**
 * The self-contained HTML pages of a run and of a comparison, one class for each section. Internal:
 * no part of the Java API.
 */
package org.gainsmith.report;
