package dev.interleave.protocol;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Turns records into JSON values and back. A null component is left out, and what is left out is null, 0 or false. */
final class Records {

  private static final ClassValue<RecordComponent[]> COMPONENTS = new ClassValue<>() {
    @Override
    protected RecordComponent[] computeValue(Class<?> type) {
      return type.getRecordComponents();
    }
  };

  private Records() {}

  static JsonObject toJson(Record record) {
    JsonObject object = new JsonObject();
    for (RecordComponent component : COMPONENTS.get(record.getClass())) {
      try {
        Object value = component.getAccessor().invoke(record);
        if (value != null) object.put(component.getName(), toJsonValue(value));
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException(e);
      }
    }
    return object;
  }

  /** @throws IllegalArgumentException if a value is of the wrong type */
  static <T> T fromJson(Map<?, ?> object, Class<T> type) {
    RecordComponent[] components = COMPONENTS.get(type);
    Class<?>[] types = new Class<?>[components.length];
    Object[] values = new Object[components.length];
    for (int i = 0; i < components.length; i++) {
      String name = components[i].getName();
      types[i] = components[i].getType();
      values[i] = fromJsonValue(object.get(name), components[i].getGenericType(), name);
    }
    try {
      return type.getConstructor(types).newInstance(values);
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException(e.getCause());
    }
  }

  private static Object toJsonValue(Object value) {
    if (value instanceof Record record) return toJson(record);
    if (value instanceof Enum<?> constant) return constant.name().toLowerCase(Locale.ROOT);
    if (!(value instanceof List<?> list)) return value;
    JsonArray array = new JsonArray();
    for (Object element : list) array.add(toJsonValue(element));
    return array;
  }

  private static Object fromJsonValue(Object value, Type type, String name) {
    if (type instanceof ParameterizedType listType && (value == null || value instanceof List)) {
      List<Object> elements = new ArrayList<>();
      for (Object element : value == null ? List.of() : (List<?>) value) {
        if (element == null) throw new IllegalArgumentException(name + " holds null");
        elements.add(fromJsonValue(element, listType.getActualTypeArguments()[0], name));
      }
      return elements;
    }
    if (value == null) {
      if (type == boolean.class) return false;
      return type == int.class || type == long.class ? 0 : null;
    }
    if (value instanceof Integer || value instanceof Long) {
      long number = ((Number) value).longValue();
      if (type == long.class) return number;
      if ((type == int.class || type == Integer.class) && number == (int) number) return (int) number;
    }
    if (value instanceof Boolean && type == boolean.class) return value;
    if (value instanceof String && type == String.class) return value;
    if (value instanceof Map<?, ?> object && type instanceof Class<?> record && record.isRecord()) {
      return fromJson(object, record);
    }
    throw new IllegalArgumentException(name + " has a value of the wrong type");
  }
}
