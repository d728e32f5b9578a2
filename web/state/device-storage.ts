/** Several servers may share one host under different paths, so every stored name includes the app's path. */
export function storageName(name: string): string {
  return `todoql:${location.pathname.replace(/index\.html$/, '')}:${name}`;
}

/** Small values in `localStorage`, such as drafts, under one prefix so that they can be erased together. */
export class DeviceStorage {
  readonly #prefix: string;

  constructor(owner: string) {
    this.#prefix = storageName(`${owner}:`);
  }

  read<Value>(key: string): Value | null {
    return JSON.parse(localStorage.getItem(this.#prefix + key) ?? 'null');
  }

  /** Null removes the value. */
  write(key: string, value: unknown): void {
    if (value === null) localStorage.removeItem(this.#prefix + key);
    else localStorage.setItem(this.#prefix + key, JSON.stringify(value));
  }

  keys(): string[] {
    return Object.keys(localStorage).flatMap((key) =>
      key.startsWith(this.#prefix) ? key.slice(this.#prefix.length) : [],
    );
  }

  erase(): void {
    for (const key of this.keys()) this.write(key, null);
  }
}
