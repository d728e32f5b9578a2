import { z } from 'zod';
import { decodeCursor, encodeCursor } from '../../../core/paging.ts';

/** The current state of a user's feed. */
export interface FeedHead {
  /**
   * A random id that changes with the user's first write after each start of the database. Within an epoch, the counter
   * never repeats a value.
   */
  readonly epoch: string;
  readonly counter: number;
  /** Tombstones up to this counter value have been deleted, so a cursor whose `floor` is lower is refused. */
  readonly horizon: number;
}

export interface FeedPosition {
  readonly epoch: string;
  /** The client has every change up to this counter value. */
  readonly seq: number;
  /**
   * Deletions up to this counter value are not sent, since the client never had those todos and lists. It is greater
   * than `seq` only during a first load.
   */
  readonly floor: number;
  /**
   * The counter when the cursor was issued. A page leaves out items that changed again between `seq` and `head`, since
   * a later page has them. So the cursor is refused if the feed has not reached `head`, as after a restore.
   */
  readonly head: number;
}

const COUNTER = z.int().min(0);
const POSITION = z.tuple([z.guid(), COUNTER, COUNTER, COUNTER.optional()]);

// `head` is left out if it equals `floor`, so that version 0.1.0 can read the cursor after a downgrade.
export function toCursor({ epoch, seq, floor, head }: FeedPosition): string {
  return encodeCursor(head === floor ? [epoch, seq, floor] : [epoch, seq, floor, head]);
}

export function toPosition(cursor: string): FeedPosition {
  const [epoch, seq, floor, head = 0] = decodeCursor(cursor, POSITION, 'since');
  return { epoch, seq, floor: Math.max(seq, floor), head: Math.max(seq, floor, head) };
}

export function cursorAt({ epoch, counter }: FeedHead): string {
  return toCursor({ epoch, seq: counter, floor: counter, head: counter });
}
