import type { GraphQLResolveInfo } from 'graphql';
import { DomainError } from '../../core/errors.ts';
import { letOthersRun } from '../../core/pacing/pace.ts';

interface Limits {
  /** What the items are called in an error. */
  readonly name: string;
  readonly perReply: number;
  /** How many items of a reply are handed to GraphQL in one turn of the event loop. */
  readonly perTurn: number;
}

/** What one reply has of a field's items so far. */
interface Tally {
  total: number;
  inTurn: number;
  /** Resolves when the latest turn begins. The first turn needs no waiting. */
  turn?: Promise<void>;
}

type Info = Pick<GraphQLResolveInfo, 'operation' | 'path'>;
type Items<Item> = readonly Item[] | Promise<readonly Item[]>;

/**
 * Guards a list field that may be far longer than the cost limit assumes. With aliases, a request that the limit admits
 * could otherwise ask for millions of items, and keep all other requests waiting while its reply is made.
 */
export class LongList {
  readonly #limits: Limits;
  readonly #tallies = new WeakMap<object, Tally>();

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  /** Returns the `length` items that `read` gives. Throws before reading them if the reply would have too many. */
  resolve<Item>(context: object, info: Info, length: number, read: () => Items<Item>): Items<Item> {
    if (length === 0) return [];
    const { name, perReply, perTurn } = this.#limits;
    const tally = this.#tallyOf(context, info);
    tally.total += length;
    if (tally.total > perReply)
      throw new DomainError('LIMIT_EXCEEDED', `A reply may have ${perReply} ${name} at most. Ask for each only once.`);

    // The read does not wait for a turn, so that the reads of one reply can share a statement.
    return Promise.resolve(read()).then(async (items) => {
      if (tally.inTurn >= perTurn) {
        tally.turn = Promise.resolve(tally.turn).then(letOthersRun);
        tally.inTurn = 0;
      }
      tally.inTurn += length;
      await tally.turn;
      return items;
    });
  }

  #tallyOf(context: object, { operation, path }: Info): Tally {
    // A subscription keeps its context, but each of its events has a new path.
    const reply = operation.operation === 'subscription' ? rootOf(path) : context;
    const tally = this.#tallies.get(reply) ?? { total: 0, inTurn: 0 };
    this.#tallies.set(reply, tally);
    return tally;
  }
}

function rootOf(path: Info['path']): object {
  return path.prev ? rootOf(path.prev) : path;
}
