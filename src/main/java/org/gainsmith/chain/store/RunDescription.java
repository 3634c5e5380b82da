package org.gainsmith.chain.store;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.io.Hdf5Reader;
import org.gainsmith.io.Hdf5Writer;
import org.gainsmith.sampler.Quantity;

/**
 * What stays the same for a chain's whole life. The setup and every segment hold it, under /run.
 *
 * @param burnIn samples at the start of each chain that summaries leave out
 * @param settings the resolved settings, as text by key
 * @param fingerprint identifies the inputs
 */
public record RunDescription(
    List<BandInfo> bands,
    List<Quantity> quantities,
    List<String> warnings,
    int burnIn,
    Map<String, String> settings,
    String fingerprint) {

  static final String FINGERPRINT = "run/fingerprint";

  /** The detectors of all bands, in the order of their numbers. */
  public List<DetectorInfo> detectors() {
    List<DetectorInfo> detectors = new ArrayList<>();
    for (BandInfo band : bands) {
      band.detectors()
          .forEach(name -> detectors.add(new DetectorInfo(detectors.size(), band, name)));
    }
    return detectors;
  }

  public Optional<Quantity> quantity(String name) {
    return quantities.stream().filter(quantity -> quantity.name().equals(name)).findFirst();
  }

  /** Adds this description to a file. */
  public void write(Hdf5Writer out) {
    out.put("run/bands", texts(bands.stream().map(BandInfo::name).toList()));
    for (int b = 0; b < bands.size(); b++) {
      out.put("run/band_" + b + "/detectors", texts(bands.get(b).detectors()));
      out.put("run/band_" + b + "/pids", bands.get(b).pids());
    }
    out.put("run/quantities", texts(quantities.stream().map(Quantity::name).toList()));
    out.put("run/units", texts(quantities.stream().map(Quantity::unit).toList()));
    quantities.forEach(q -> out.put("run/labels/" + q.name(), texts(q.labels())));
    out.put("run/warnings", texts(warnings));
    out.put("run/burn_in", new int[] {burnIn});
    out.put("run/setting_keys", texts(List.copyOf(settings.keySet())));
    out.put("run/setting_values", texts(List.copyOf(settings.values())));
    out.put(FINGERPRINT, fingerprint);
  }

  static RunDescription read(Hdf5Reader in) {
    List<BandInfo> bands = new ArrayList<>();
    for (String name : in.texts("run/bands")) {
      String group = "run/band_" + bands.size();
      bands.add(new BandInfo(name, in.texts(group + "/detectors"), in.ints(group + "/pids")));
    }
    List<Quantity> quantities = new ArrayList<>();
    List<String> units = in.texts("run/units");
    for (String name : in.texts("run/quantities")) {
      quantities.add(
          new Quantity(name, units.get(quantities.size()), in.texts("run/labels/" + name)));
    }
    Map<String, String> settings = new LinkedHashMap<>();
    List<String> values = in.texts("run/setting_values");
    for (String key : in.texts("run/setting_keys")) {
      settings.put(key, values.get(settings.size()));
    }
    return new RunDescription(
        List.copyOf(bands),
        List.copyOf(quantities),
        in.texts("run/warnings"),
        in.ints("run/burn_in")[0],
        Collections.unmodifiableMap(settings),
        in.text(FINGERPRINT));
  }

  private static String[] texts(List<String> list) {
    return list.toArray(String[]::new);
  }
}
