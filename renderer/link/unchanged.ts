const isPlain = (value: unknown): value is Record<string, unknown> =>
  Array.isArray(value) ||
  (typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype);

/**
 * Structural sharing: `after`, reusing each part of `before` that is equal, so that what has not changed is not
 * redrawn.
 */
export function keepUnchanged<Value>(before: unknown, after: Value): Value {
  if (Object.is(before, after)) return after;
  if (before instanceof Float64Array && after instanceof Float64Array) {
    const same = before.length === after.length && before.every((value, i) => Object.is(value, after[i]));
    return same ? (before as Value) : after;
  }
  if (!isPlain(before) || !isPlain(after) || Array.isArray(before) !== Array.isArray(after)) return after;
  const kept = (Array.isArray(after) ? [] : {}) as Record<string, unknown>;
  const keys = Object.keys(after);
  let same = keys.length === Object.keys(before).length;
  for (const key of keys) {
    kept[key] = keepUnchanged(before[key], after[key]);
    same &&= key in before && Object.is(kept[key], before[key]);
  }
  return (same ? before : kept) as Value;
}
