package org.gainsmith.sampler;

import java.util.List;

/**
 * Describes one small array of a draw.
 *
 * @param labels what each element belongs to, such as a band; never empty
 */
public record Quantity(String name, String unit, List<String> labels) {}
