/** Builds at the first use, and keeps the result for as long as its key lives. */
export function memoized<Key extends object, Value extends object>(build: (key: Key) => Value): (key: Key) => Value {
  const built = new WeakMap<Key, Value>();
  return (key) => {
    let value = built.get(key);
    if (value === undefined) built.set(key, (value = build(key)));
    return value;
  };
}
