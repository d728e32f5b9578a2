import type { LoginFragment, MeFragment } from '../generated/graphql.ts';
import { DeviceStorage } from '../state/device-storage.ts';
import { newId } from '../state/ids.ts';
import { Observable } from '../state/observable.ts';
import type { TokenStore, Tokens } from './api.ts';

export type Me = MeFragment;

/** Who last logged in on this device. `tokens` is null if that login has ended without logging out. */
export interface Login {
  readonly user: Me;
  readonly tokens: Tokens | null;
  /** Differs for each login, and stays when its tokens are refreshed. Earlier versions of the app stored none. */
  readonly id?: string;
  /** When the login began, by this device's clock. */
  readonly beganAt?: number;
}

/** The login that all tabs share. */
export class Logins {
  readonly #storage = new DeviceStorage('device');
  readonly current = new Observable(this.#read());

  constructor() {
    addEventListener('storage', () => {
      const stored = this.#read();
      if (JSON.stringify(stored) !== JSON.stringify(this.current.get())) this.current.set(stored);
    });
  }

  logIn({ user, accessToken, refreshToken }: LoginFragment): void {
    this.#write({ user, tokens: { accessToken, refreshToken }, id: newId(), beganAt: Date.now() });
  }

  forget(): void {
    this.#write(null);
  }

  updateUser(user: Me): void {
    const login = this.#read();
    if (login?.user.id === user.id) this.#write({ ...login, user });
  }

  /** Once someone else has logged in, this store is empty, so one user's edits are never sent as another. */
  tokensOf(userId: string): TokenStore {
    const own = (): Login | null => {
      const login = this.#read();
      return login?.user.id === userId ? login : null;
    };
    return {
      read: () => own()?.tokens ?? null,
      write: (tokens) => {
        const login = own();
        if (login) this.#write({ ...login, tokens });
      },
    };
  }

  #read(): Login | null {
    return this.#storage.read('login');
  }

  #write(login: Login | null): void {
    this.#storage.write('login', login);
    this.current.set(login);
  }
}
