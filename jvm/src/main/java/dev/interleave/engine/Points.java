package dev.interleave.engine;

import dev.interleave.instrument.Site;
import dev.interleave.instrument.SiteTable;
import dev.interleave.instrument.Zone;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/**
 * What one test's runs have taught about where to switch. Accesses that commute need no switch between them, so a point
 * becomes a switch point only once it was seen in a conflict that happens-before did not order.
 */
public final class Points {

  enum BuiltIn {
    PARK,
    UNPARK,
    INTERRUPT,
    CHECK_INTERRUPT,
    STATE,
    EXIT,
    OUTSIDE,
    OTHER,
  }

  private final SiteTable sites;
  private final Set<String> named;
  private final Map<String, Variable> variables = new HashMap<>();
  private final Map<BuiltIn, Point> builtIns = new EnumMap<>(BuiltIn.class);
  private final List<Point> promoted = new ArrayList<>();
  private Point[] bySite = new Point[0];

  /** The points with the given keys are switch points from the start, as a replay needs. */
  public Points(SiteTable sites, Set<String> named) {
    this.sites = sites;
    this.named = named;
  }

  Point of(int site) {
    Point[] known = bySite;
    return site < known.length && known[site] != null ? known[site] : add(site);
  }

  Point of(int site, int callSite) {
    Point own = of(site);
    return own.inProject ? own : reached(own, callSite);
  }

  Point of(BuiltIn action, int callSite) {
    Point own = builtIns.get(action);
    if (own == null) {
      own = create(Site.builtIn(action.name().toLowerCase(Locale.ROOT).replace('_', ' ')), null, null);
      builtIns.put(action, own);
    }
    return reached(own, callSite);
  }

  void promote(Point point) {
    if (point.promoted || point.site.zone() == Zone.INTERNAL) return;
    point.promoted = true;
    promoted.add(point);
  }

  /** Between runs only, so that each run counts either all of a point's arrivals or none. */
  public void applyPromotions() {
    for (Point point : promoted) {
      point.switching = true;
      if (point.inProject && point.variable != null) point.variable.switching = true;
    }
    promoted.clear();
  }

  private Point reached(Point own, int callSite) {
    if (callSite == 0) return own;
    Point call = of(callSite);
    Point point = own.reachedFrom(call);
    if (point == null) {
      point = create(own.site, call, own.variable);
      own.register(point);
    }
    return point;
  }

  private Point add(int id) {
    if (id >= bySite.length) bySite = Arrays.copyOf(bySite, id + 4096);
    Site site = sites.get(id);
    Variable variable = null;
    if (!site.owner().isEmpty() && (site.kind() == Site.Kind.READ || site.kind() == Site.Kind.WRITE)) {
      String name = site.owner() + "." + site.name();
      variable = variables.get(name);
      if (variable == null) variables.put(name, (variable = new Variable(site)));
    }
    return (bySite[id] = create(site, null, variable));
  }

  private Point create(Site site, Point call, Variable variable) {
    Point point = new Point(site, call, variable);
    boolean isAlwaysWorthIt =
      site.kind() == Site.Kind.INIT || (site.kind() == Site.Kind.YIELD && site.zone().isProgram());
    point.switching = isAlwaysWorthIt || (!named.isEmpty() && named.contains(point.key()));
    return point;
  }
}
