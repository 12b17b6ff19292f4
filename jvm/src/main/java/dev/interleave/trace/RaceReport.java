package dev.interleave.trace;

import dev.interleave.engine.Point;
import dev.interleave.engine.RaceLog;
import dev.interleave.instrument.Site;
import dev.interleave.result.Race;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The races of all of a test's runs, in the user's terms: one for each variable and pair of lines. */
public final class RaceReport {

  private static final int MAX_RACES = 50;

  private final Operands operands;
  private final List<Pattern> ignored;
  private final Map<String, Race> races = new LinkedHashMap<>();

  public RaceReport(Operands operands, List<String> ignoredRaces) {
    this.operands = operands;
    ignored = ignoredRaces
      .stream()
      .map(glob -> Pattern.compile(Pattern.quote(glob).replace("*", "\\E.*\\Q")))
      .toList();
  }

  public List<Race> races() {
    return new ArrayList<>(races.values());
  }

  /** Returns false if the race is ignored or known. */
  public boolean add(RaceLog.Entry entry) {
    Operands.Name name = nameOf(entry);
    if (isIgnored(name) || races.size() >= MAX_RACES) return false;
    Race.Access first = access(entry.firstThread(), entry.first());
    Race.Access second = access(entry.secondThread(), entry.second());
    String one = first.className() + ":" + first.line();
    String other = second.className() + ":" + second.line();
    String key = name.text() + " " + (one.compareTo(other) < 0 ? one + " " + other : other + " " + one);
    return races.putIfAbsent(key, new Race(name.text(), first, second)) == null;
  }

  public boolean isIgnored(RaceLog.Entry entry) {
    return isIgnored(nameOf(entry));
  }

  private boolean isIgnored(Operands.Name name) {
    if (ignored.isEmpty()) return false;
    String binary = name.owner() == null ? name.name() : name.owner().replace('/', '.') + "." + name.name();
    String nested = binary.substring(name.owner() == null ? 0 : name.owner().lastIndexOf('/') + 1);
    List<String> spellings = List.of(name.text(), binary, binary.replace('$', '.'), nested, nested.replace('$', '.'));
    return ignored
      .stream()
      .anyMatch(pattern -> spellings.stream().anyMatch(spelling -> pattern.matcher(spelling).matches()));
  }

  /** A field by its own name; an array or a JDK object by that of the variable which holds it. */
  private Operands.Name nameOf(RaceLog.Entry entry) {
    Operands.Name local = null;
    for (Point point : List.of(entry.second(), entry.first())) {
      Site site = point.inProject().site;
      if (point.call == null && !site.owner().isEmpty()) return new Operands.Name(site.owner(), site.name());
      Operands.Name name = operands.at(site);
      if (name != null && name.owner() != null) return name;
      if (local == null) local = name;
    }
    return local != null ? local : new Operands.Name(null, Names.typeOf(entry.holder()));
  }

  private static Race.Access access(Thread thread, Point point) {
    Site place = point.inProject().site;
    Site.Method inner = point.site.method();
    return new Race.Access(
      thread.getName().isEmpty() ? "virtual" : thread.getName(),
      point.site.kind() == Site.Kind.READ ? "read" : "write",
      place.method().className().replace('/', '.'),
      Draft.methodOf(place),
      place.method().file().isEmpty() ? null : place.method().file(),
      place.line() > 0 ? place.line() : null,
      point.call == null ? null : Names.simple(inner.className()) + "." + inner.name()
    );
  }
}
