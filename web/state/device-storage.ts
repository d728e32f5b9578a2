/** Several servers may share one host under different paths, so every stored name includes the app's path. */
export function storageName(name: string): string {
  return `todoql:${location.pathname.replace(/index\.html$/, '')}:${name}`;
}

/** Holds what `localStorage` refused, because it is full or blocked. These values last only as long as the tab. */
const unstored = new Map<string, string>();

/** Even reading `localStorage` throws if the user has blocked site data. */
function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

/** Small values in `localStorage`, such as drafts, under one prefix so that they can be erased together. */
export class DeviceStorage {
  readonly #prefix: string;

  constructor(owner: string) {
    this.#prefix = storageName(`${owner}:`);
  }

  read<Value>(key: string): Value | null {
    const name = this.#prefix + key;
    return JSON.parse(unstored.get(name) ?? withStorage((storage) => storage.getItem(name)) ?? 'null');
  }

  /** Null removes the value. */
  write(key: string, value: unknown): void {
    const [name, json] = [this.#prefix + key, JSON.stringify(value)];
    const isStored = withStorage((storage) => {
      if (value === null) storage.removeItem(name);
      else storage.setItem(name, json);
      return true;
    });
    if (isStored || value === null) unstored.delete(name);
    else unstored.set(name, json);
  }

  keys(): string[] {
    const names = new Set([...(withStorage(Object.keys) ?? []), ...unstored.keys()]);
    return [...names].flatMap((name) => (name.startsWith(this.#prefix) ? name.slice(this.#prefix.length) : []));
  }

  erase(): void {
    for (const key of this.keys()) this.write(key, null);
  }
}
