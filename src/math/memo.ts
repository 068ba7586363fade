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
