import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The application's settings, created on first use. */
public class Settings {

  private static Settings instance;

  private final Map<String, String> values = new ConcurrentHashMap<>();

  private Settings() {}

  public static Settings getInstance() {
    if (instance == null) {
      instance = new Settings();
    }
    return instance;
  }

  public void set(String key, String value) {
    values.put(key, value);
  }

  public String get(String key) {
    return values.get(key);
  }
}
