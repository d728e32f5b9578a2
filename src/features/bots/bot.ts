import type { Instant } from '../../core/values.ts';

export const MAX_BOTS = 10;

/** An account for a script, with one token. It sees only the lists to which its maker has added it. */
export interface Bot {
  readonly id: string;
  readonly name: string;
  readonly lastUsedAt: Instant | null;
}

export interface CreatedBot {
  readonly bot: Bot;
  readonly secret: string;
}
