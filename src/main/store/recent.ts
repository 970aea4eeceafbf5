/** Keeps the values that were used last. They are shared between readers, who must not change them. */
export class Recent<Value> {
  readonly #values = new Map<string, Value>();
  readonly #size: number;

  constructor(size: number) {
    this.#size = size;
  }

  get(key: string, make: () => Value): Value {
    const value = this.#values.get(key) ?? make();
    this.#values.delete(key);
    this.#values.set(key, value);
    if (this.#values.size > this.#size) this.#values.delete([...this.#values.keys()][0]);
    return value;
  }
}

/** The same for each site, so that many sites do not push each other's values out. */
export class RecentBySite<Value> {
  readonly #sites = new Map<number, Recent<Value>>();
  readonly #size: number;

  constructor(size: number) {
    this.#size = size;
  }

  get(siteId: number, key: string, make: () => Value): Value {
    const recent = this.#sites.get(siteId) ?? new Recent(this.#size);
    this.#sites.set(siteId, recent);
    return recent.get(key, make);
  }

  forget(siteId: number): void {
    this.#sites.delete(siteId);
  }
}
