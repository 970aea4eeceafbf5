/**
 * Where the entries of a sparse symmetric matrix lie. Entry k adds to the places (a[k], b[k]) and (b[k], a[k]), and
 * several entries may add to one place. Their values are kept apart, in the same order.
 */
export class Pattern {
  a: Int32Array = new Int32Array(1024);
  b: Int32Array = new Int32Array(1024);
  length = 0;

  add(a: number, b: number): void {
    if (this.length === this.a.length) [this.a, this.b] = [grown(this.a), grown(this.b)];
    this.a[this.length] = a;
    this.b[this.length++] = b;
  }
}

function grown(list: Int32Array): Int32Array {
  const longer = new Int32Array(2 * list.length);
  longer.set(list);
  return longer;
}

/** 0, 1, 2 and so on. */
export function indices(count: number): Int32Array {
  const list = new Int32Array(count);
  for (let k = 0; k < count; k++) list[k] = k;
  return list;
}

/** The indices of `keys`, sorted by key. Those with key k are `members[start[k]]` up to `members[start[k + 1]]`. */
export function groupByKey(keys: Int32Array, keyCount: number): { start: Int32Array; members: Int32Array } {
  const start = new Int32Array(keyCount + 1);
  const members = new Int32Array(keys.length);
  for (let k = 0; k < keys.length; k++) start[keys[k]]++;
  for (let key = 1; key <= keyCount; key++) start[key] += start[key - 1];
  for (let k = keys.length - 1; k >= 0; k--) members[--start[keys[k]]] = k;
  return { start, members };
}
