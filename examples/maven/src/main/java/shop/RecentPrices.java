package shop;

import java.util.Map;
import org.apache.commons.collections4.map.LRUMap;

/** Remembers the prices that were looked up last. LRUMap is not made to be shared between threads. */
public class RecentPrices {

  private final Map<String, Integer> prices = new LRUMap<>(2);

  public void remember(String product, int cents) {
    prices.put(product, cents);
  }

  public int size() {
    return prices.size();
  }
}
