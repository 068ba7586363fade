/** Makes a cache: it gives what `make` gave the first time for a key, and holds that only as long as the key lives. */
export function memo<Key extends object, Value>(): (key: Key, make: () => Value) => Value {
  const values = new WeakMap<Key, Value>();
  return (key, make) => {
    let value = values.get(key);
    if (value === undefined) {
      value = make();
      values.set(key, value);
    }
    return value;
  };
}

/** The same for a function of two objects, in that order. */
export function memoOfPairs<Key extends object, Value>(): (a: Key, b: Key, make: () => Value) => Value {
  const caches = memo<Key, ReturnType<typeof memo<Key, Value>>>();
  return (a, b, make) => caches(a, memo)(b, make);
}

/** Whether two objects have the same fields, but for those `ignored`. Plain lists are compared by their entries, and all else by identity. */
export function isAlike<T extends object>(a: T, b: T, ignored: readonly (keyof T)[] = []): boolean {
  const isSame = (x: unknown, y: unknown): boolean =>
    x === y || (Array.isArray(x) && Array.isArray(y) && x.length === y.length && x.every((each, i) => each === y[i]));
  for (const key in { ...a, ...b }) if (!isSame(a[key], b[key]) && !ignored.includes(key)) return false;
  return true;
}
