package org.gainsmith.compatibility;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.cli.Main;
import org.gainsmith.config.RunSettings;
import org.gainsmith.config.Section;
import org.gainsmith.config.Setting;
import org.gainsmith.config.ValueType;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/**
 * The commands and settings that the program on the class path declares. Run on a release's jars,
 * {@link #main} prints the lists that later releases are held to.
 */
public final class Declared {
  private Declared() {}

  public static void main(String[] arguments) throws ReflectiveOperationException {
    if (arguments[0].equals("commands")) {
      commands().forEach(System.out::println);
    } else {
      settings()
          .forEach(
              (name, setting) ->
                  System.out.println(
                      name + "\t" + fallback(setting) + "\t" + setting.type().description()));
    }
  }

  /** A line for each command, option and argument, and one for each thing that must be given. */
  static List<String> commands() throws ReflectiveOperationException {
    Method all = Main.class.getDeclaredMethod("withAllCommands");
    all.setAccessible(true);
    List<String> lines = new ArrayList<>();
    describe(((CommandLine) all.invoke(null)).getCommandSpec(), lines);
    return lines;
  }

  private static void describe(CommandSpec command, List<String> lines) {
    String name = command.qualifiedName();
    for (OptionSpec option : command.options()) {
      for (String spelling : option.names()) {
        lines.add(name + " " + spelling + (option.arity().max() > 0 ? " VALUE" : ""));
      }
      if (option.required()) {
        lines.add(name + " needs " + option.longestName());
      }
    }
    for (PositionalParamSpec argument : command.positionalParameters()) {
      lines.add(name + " takes argument " + argument.index());
      if (argument.arity().min() > 0) {
        lines.add(name + " needs argument " + argument.index());
      }
    }
    command.subcommands().values().forEach(sub -> describe(sub.getCommandSpec(), lines));
  }

  /** Every key of a run file and a mission file, by a name such as {@code run [chain] seed}. */
  static Map<String, Setting<?>> settings() throws ReflectiveOperationException {
    Field mission = Class.forName("org.gainsmith.config.MissionKeys").getDeclaredField("ROOT");
    mission.setAccessible(true);
    Map<String, Setting<?>> settings = new LinkedHashMap<>();
    collect("run", RunSettings.SCHEMA, settings);
    collect("mission", (Section) mission.get(null), settings);
    return settings;
  }

  private static void collect(String file, Section section, Map<String, Setting<?>> settings) {
    for (Setting<?> setting : section.settings()) {
      settings.put(file + " " + section.header() + " " + setting.key(), setting);
    }
    section.sections().forEach(inner -> collect(file, inner, settings));
  }

  static String fallback(Setting<?> setting) {
    return setting
        .fallback()
        .map(value -> value instanceof Optional ? "none" : ValueType.show(value))
        .orElse("required");
  }
}
