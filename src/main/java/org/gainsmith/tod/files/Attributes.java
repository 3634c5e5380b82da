package org.gainsmith.tod.files;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.jhdf.api.Attribute;
import io.jhdf.api.Node;
import java.lang.reflect.Array;
import java.util.Optional;
import org.gainsmith.io.BadInputException;

/** The attributes of a group or dataset, each stored as a scalar or as an array of one. */
public record Attributes(TodFile file, Node node) {
  /** Python writes NaN and Infinity into JSON. */
  private static final ObjectMapper JSON =
      JsonMapper.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();

  public boolean has(String name) {
    return node.getAttribute(name) != null;
  }

  /** A number or a string; booleans are {@code "TRUE"} and {@code "FALSE"}. */
  public Optional<Object> find(String name) {
    return Optional.ofNullable(node.getAttribute(name))
        .map(Attribute::getData)
        .map(data -> data.getClass().isArray() ? Array.get(data, 0) : data);
  }

  public Optional<String> findText(String name) {
    return find(name).map(value -> value.toString().strip());
  }

  public String text(String name) {
    return findText(name).orElseThrow(() -> problem(name, "is missing"));
  }

  /** A finite number. */
  public double number(String name) {
    Object value = find(name).orElseThrow(() -> problem(name, "is missing"));
    if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
      return number.doubleValue();
    }
    throw problem(name, "is not a number");
  }

  public double number(String name, double ifMissing) {
    return has(name) ? number(name) : ifMissing;
  }

  public JsonNode json(String name) {
    try {
      return JSON.readTree(text(name));
    } catch (JsonProcessingException e) {
      throw problem(name, "is not JSON");
    }
  }

  /** An error to throw; {@code cause} goes on from the attribute's name. */
  public BadInputException problem(String name, String cause) {
    return file.problem("the attribute " + name + " of " + node.getPath() + " " + cause);
  }
}
