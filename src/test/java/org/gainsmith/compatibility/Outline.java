package org.gainsmith.compatibility;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import nom.tam.fits.BasicHDU;
import nom.tam.fits.Fits;

/** What a user's script may rely on in a file: its columns, keys and datasets, without values. */
final class Outline {
  /** The sampler's own state: all of a checkpoint, and what the manual omits from the setup. */
  private static final String INTERNAL =
      "/checkpoint.*|/setup/(?!detector_\\d+/(status|raw_|chi_square|noise_)).*";

  private final Set<String> parts = new TreeSet<>();

  private Outline() {}

  static Set<String> of(Path file) throws IOException {
    Outline outline = new Outline();
    switch (file.toString().replaceAll(".*\\.", "")) {
      case "csv" -> outline.addColumns(Files.readAllLines(file).get(0).split(",", -1));
      case "json", "jsonl" -> outline.addKeys("", new ObjectMapper().readTree(file.toFile()));
      case "fits" -> outline.addHeaders(file);
      case "h5" -> {
        try (HdfFile hdf5 = new HdfFile(file)) {
          outline.addNodes(hdf5);
        }
      }
      default -> throw new IllegalArgumentException("no outline for " + file);
    }
    return outline.parts;
  }

  private void addColumns(String[] names) {
    for (int i = 0; i < names.length; i++) {
      parts.add("column " + i + " is " + names[i]);
    }
  }

  private void addKeys(String path, JsonNode node) {
    parts.add(path + " is " + (node.isNull() ? "NUMBER" : node.getNodeType()));
    node.forEachEntry((key, value) -> addKeys(path + "/" + key, value));
    if (node.isArray() && node.path(0).isObject()) {
      addKeys(path + "/0", node.get(0));
    }
  }

  private void addHeaders(Path file) throws IOException {
    try (Fits fits = new Fits(file.toFile())) {
      for (BasicHDU<?> unit : fits.read()) {
        String name = unit.getHeader().getStringValue("EXTNAME", "primary");
        unit.getHeader()
            .iterator()
            .forEachRemaining(
                card -> {
                  boolean fixed = card.getKey().matches("T(TYPE|UNIT)\\d+|ORDERING|COORDSYS");
                  parts.add(name + " " + card.getKey() + (fixed ? " = " + card.getValue() : ""));
                });
      }
    }
  }

  private void addNodes(Node node) {
    if (!node.getPath().matches(INTERNAL)) {
      node.getAttributes().keySet().forEach(key -> parts.add(node.getPath() + " has " + key));
      if (node instanceof Dataset data) {
        parts.add(
            "%s is %s of rank %s"
                .formatted(data.getPath(), data.getJavaType(), data.getDimensions().length));
      }
    }
    if (node instanceof Group group) {
      group.forEach(this::addNodes);
    }
  }
}
