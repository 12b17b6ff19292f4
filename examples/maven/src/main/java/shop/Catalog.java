package shop;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.lang3.concurrent.LazyInitializer;

/** The list of products, loaded on first use. */
public class Catalog extends LazyInitializer<List<String>> {

  @Override
  protected List<String> initialize() {
    return new ArrayList<>(List.of("tea", "coffee"));
  }
}
