// Collections and maps. Arrays, streams, optionals and iterators count as lists.
import { compare, Foreign, Group, operate, raise, Table, type Value } from '../values';
import { decide } from '../statements';
import { Abandoned, type World } from '../world';
import type { Methods } from '.';

const FAILS_FAST = /^(?!.*(Concurrent|CopyOnWrite|Blocking|array|Stream))/;
const SORTED = /Tree|SkipList|Priority/;

/** Undefined for a type that is no collection. */
export function createCollection(world: World, type: string, args: Value[]): Value {
  const [source] = args;
  const isMap = /(Map|Hashtable)$/.test(type);
  if (!isMap && !/(List|Set|Queue|Deque|Stack|Vector)$/.test(type)) return undefined;
  // A comparator, a bound, an order of access or content that is not known.
  const isPlain =
    source instanceof Group ||
    source instanceof Table ||
    type === 'EnumMap' ||
    (typeof source === 'bigint' && !type.includes('Blocking'));
  if ((args.length > 0 && !isPlain) || args.length > 2 || type === 'BitSet') world.guess();
  if (isMap) return new Table(type, source instanceof Table ? source.entries.map((entry) => [...entry]) : []);
  return groupOf(world, type, source instanceof Group ? source.items : []);
}

function groupOf(world: World, kind: string, items: Value[]): Group {
  const group = new Group(kind);
  for (const item of items) add(world, group, item);
  return group;
}

function add(world: World, { kind, items }: Group, item: Value): boolean {
  world.spend(1);
  if (kind.endsWith('Set') && items.some((other) => world.equal(item, other))) return false;
  items.push(item);
  if (SORTED.test(kind)) items.sort((a, b) => compare(a, b) ?? world.guess() ?? 0);
  return true;
}

/** What is not known to be a collection has one unknown item. */
export function* iterate(world: World, source: Value): Generator<Value, void> {
  if (source === null) raise('NullPointerException');
  if (!(source instanceof Group)) return yield world.guess();
  const iterator = iteratorOf(source);
  for (const item of iterator.items) {
    world.threads.step();
    iterator.checkUnchanged?.();
    yield item;
  }
}

function iteratorOf(source: Group): Group {
  const iterator = new Group('Iterator', [...source.items]);
  let size = source.items.length;
  iterator.checkUnchanged = () => {
    source.checkUnchanged?.();
    if (FAILS_FAST.test(source.kind) && source.items.length !== size) raise('ConcurrentModificationException');
  };
  iterator.onRemove = (item) => {
    removeAt(source, source.items.indexOf(item));
    size--;
  };
  return iterator;
}

function removeAt(group: Group, index: number): Value {
  const [item] = group.items.splice(index, 1);
  group.onRemove?.(item, index);
  return item;
}

const lastGiven = new WeakMap<Group, Value>();

export function groupMethods(world: World, group: Group): Methods {
  const { kind, items } = group;
  const isEmpty = items.length === 0;
  const present = (index: number) => (isEmpty ? raise('NoSuchElementException') : index);
  const indexOf = (item: Value) => items.findIndex((other) => world.equal(item, other));
  const position = (index: Value) => {
    if (typeof index !== 'bigint') throw new Abandoned();
    world.hint(index, BigInt(items.length));
    return index < 0 || index >= items.length ? raise('IndexOutOfBoundsException') : Number(index);
  };
  const passing = (test: Value) => items.filter((item) => decide(world, world.apply(test, item), true));
  const removeAll = (gone: Value[]) => gone.map((item) => removeAt(group, items.indexOf(item))).length > 0;
  const [first, last] = isEmpty ? [null, null] : [items[0], items.at(-1)];
  const top = () => present(kind === 'Stack' ? items.length - 1 : 0);
  if (kind === 'Iterator') {
    return {
      hasNext: () => !isEmpty,
      next() {
        group.checkUnchanged?.();
        return lastGiven.set(group, items.splice(present(0), 1)[0]).get(group);
      },
      remove: () => void group.onRemove?.(lastGiven.get(group), 0),
    };
  }
  return {
    'size count': () => BigInt(items.length),
    'isEmpty empty': () => isEmpty,
    isPresent: () => !isEmpty,
    contains: (item) => indexOf(item) >= 0,
    indexOf: (item) => BigInt(indexOf(item)),
    get: (...index) => items[index.length > 0 ? position(index[0]) : present(0)],
    set: (index, item) => items.splice(position(index), 1, item)[0],
    'add offer addLast offerLast put addElement': (...args) =>
      args.length === 2 ? void items.splice(Number(args[0]), 0, args[1]) : add(world, group, args[0]),
    'addFirst offerFirst push': (item) => (kind === 'Stack' ? items.push(item) : items.unshift(item)) > 0,
    addIfAbsent: (item) => indexOf(item) < 0 && add(world, group, item),
    addAll: (others) => [...iterate(world, others)].map((item) => add(world, group, item)).includes(true),
    remove(...args) {
      if (args.length === 0) return removeAt(group, present(0));
      if (typeof args[0] === 'bigint' && /List|Vector|Stack/.test(kind)) return removeAt(group, position(args[0]));
      return removeAll(items.filter((item) => world.equal(args[0], item)).slice(0, 1));
    },
    removeIf: (test) => removeAll(passing(test)),
    clear: () => removeAll([...items]),
    'removeFirst pop': () => removeAt(group, top()),
    removeLast: () => removeAt(group, present(items.length - 1)),
    'poll pollFirst': () => (isEmpty ? null : removeAt(group, 0)),
    pollLast: () => (isEmpty ? null : removeAt(group, items.length - 1)),
    'peek peekFirst': () => (kind === 'Stack' ? items[top()] : first),
    peekLast: () => last,
    'getFirst first element firstElement orElseThrow': () => items[present(0)],
    'getLast last lastElement': () => items[present(items.length - 1)],
    iterator: () => iteratorOf(group),
    'stream boxed': () => new Group('Stream', [...items]),
    'toArray clone': () => new Group('array', [...items]),
    toList: () => new Group('List', [...items]),
    'forEach ifPresent'(action) {
      for (const item of iterate(world, group)) world.apply(action, item);
      return undefined;
    },
    filter: (test) => new Group(kind, passing(test)),
    'map mapToInt mapToLong mapToDouble mapToObj': (mapper) =>
      new Group(
        kind,
        items.map((item) => world.apply(mapper, item)),
      ),
    anyMatch: (test) => passing(test).length > 0,
    allMatch: (test) => passing(test).length === items.length,
    noneMatch: (test) => passing(test).length === 0,
    'findFirst findAny': () => new Group('Optional', items.slice(0, 1)),
    sum: () => items.reduce<Value>((total, item) => operate('+', total, item), 0n),
    orElse: (fallback) => (isEmpty ? fallback : items[0]),
    orElseGet: (supplier) => (isEmpty ? world.apply(supplier) : items[0]),
  };
}

export function tableMethods(world: World, table: Table): Methods {
  const { kind } = table;
  const entryOf = (key: Value) => table.entries.find(([other]) => world.equal(key, other));
  const get = (key: Value, fallback: Value = null) => {
    const entry = entryOf(key);
    return entry ? entry[1] : fallback;
  };
  const remove = (key: Value) => {
    const entry = entryOf(key);
    table.entries = table.entries.filter((other) => other !== entry);
    return entry ? entry[1] : null;
  };
  const put = (key: Value, value: Value) => {
    const [entry, before] = [entryOf(key), get(key)];
    if (entry) entry[1] = value;
    else table.entries.push([key, value]);
    if (SORTED.test(kind)) table.entries.sort(([a], [b]) => compare(a, b) ?? world.guess() ?? 0);
    return before;
  };
  const settle = (key: Value, value: Value) => {
    if (value === null) remove(key);
    else put(key, value);
    return value;
  };
  const view = (itemOf: (entry: [Value, Value]) => Value) => {
    const entries = [...table.entries];
    const group = new Group(`${kind}View`, entries.map(itemOf));
    group.onRemove = (_, index) => remove(entries.splice(index, 1)[0]?.[0]);
    group.checkUnchanged = () => {
      if (FAILS_FAST.test(kind) && table.entries.length !== group.items.length)
        raise('ConcurrentModificationException');
    };
    return group;
  };
  return {
    'size mappingCount': () => BigInt(table.entries.length),
    isEmpty: () => table.entries.length === 0,
    get: (key) => get(key),
    getOrDefault: (key, fallback) => (entryOf(key) ? get(key) : fallback),
    containsKey: (key) => entryOf(key) !== undefined,
    containsValue: (value) => table.entries.some(([, other]) => world.equal(value, other)),
    put,
    putAll: (others) => (others instanceof Table ? void others.entries.map((entry) => put(...entry)) : world.guess()),
    putIfAbsent: (key, value) => (entryOf(key) ? get(key) : put(key, value)),
    remove: (key, ...value) =>
      value.length === 0 ? remove(key) : world.equal(get(key), value[0]) && remove(key) !== null,
    clear: () => void table.entries.splice(0),
    computeIfAbsent: (key, make) => (entryOf(key) ? get(key) : settle(key, world.apply(make, key))),
    computeIfPresent: (key, update) => (entryOf(key) ? settle(key, world.apply(update, key, get(key))) : null),
    compute: (key, update) => settle(key, world.apply(update, key, get(key))),
    merge: (key, value, merger) => settle(key, entryOf(key) ? world.apply(merger, get(key), value) : value),
    keySet: () => view(([key]) => key),
    values: () => view(([, value]) => value),
    entrySet: () => view((entry) => new Foreign('Entry', new Group('array', entry))),
    forEach(action) {
      for (const key of iterate(
        world,
        view(([one]) => one),
      ))
        world.apply(action, key, get(key));
      return undefined;
    },
  };
}

/** Static methods, by `Type.name`. */
export function collectionFactories(world: World): Methods {
  const listOf =
    (kind: string) =>
    (...items: Value[]) => {
      const [only] = items;
      return groupOf(
        world,
        kind,
        items.length === 1 && only instanceof Group && only.kind === 'array' ? only.items : items,
      );
    };
  const copyOf = (kind: string) => (source: Value) =>
    source === undefined ? undefined : createCollection(world, kind, [source]);
  const resized = ({ items }: Group, length: number) => {
    world.spend(length / 16);
    const padding = typeof items[0] === 'bigint' ? 0n : items.length === 0 ? undefined : null;
    return new Group(
      'array',
      Array.from({ length }, (_, index) => (index < items.length ? items[index] : padding)),
    );
  };
  return {
    'Arrays.asList List.of Collections.emptyList Collections.singletonList': listOf('List'),
    'Set.of EnumSet.of Collections.emptySet Collections.singleton': listOf('HashSet'),
    'Arrays.stream Stream.of IntStream.of LongStream.of': listOf('Stream'),
    'EnumSet.noneOf': () => new Group('TreeSet'),
    'ConcurrentHashMap.newKeySet Collections.newSetFromMap': () => new Group('ConcurrentHashSet'),
    'Map.of Collections.emptyMap Collections.singletonMap': (...args) =>
      new Table(
        'Map',
        args.flatMap((key, index) => (index % 2 === 0 ? [[key, args[index + 1]]] : [])),
      ),
    'List.copyOf': copyOf('List'),
    'Set.copyOf': copyOf('HashSet'),
    'Map.copyOf': copyOf('Map'),
    'Optional.of Optional.ofNullable Optional.empty OptionalInt.of OptionalInt.empty OptionalLong.of OptionalLong.empty':
      (...value) =>
        value.includes(undefined)
          ? undefined
          : new Group(
              'Optional',
              value.filter((item) => item !== null),
            ),
    'Collections.unmodifiableList Collections.unmodifiableSet Collections.unmodifiableMap Collections.unmodifiableCollection':
      (source) => source,
    'Collections.synchronizedList Collections.synchronizedSet Collections.synchronizedMap'(source) {
      if (source instanceof Group || source instanceof Table) source.kind = `Synchronized${source.kind}`;
      return source;
    },
    'Collections.frequency': (source, item) =>
      BigInt([...iterate(world, source)].filter((one) => world.equal(one, item)).length),
    'Arrays.copyOf': (source, length) =>
      source instanceof Group && typeof length === 'bigint' ? resized(source, Number(length)) : undefined,
    'System.arraycopy'(source, from, target, to, length) {
      if (!(source instanceof Group && target instanceof Group)) return world.guess();
      const copied = source.items.slice(Number(from), Number(from) + Number(length));
      copied.forEach((item, index) => (target.items[Number(to) + index] = item));
      return undefined;
    },
  };
}
