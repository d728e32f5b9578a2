import { z } from 'zod';
import { decodeCursor, encodeCursor } from '../../core/paging.ts';

/** Where a user's feed stands. */
export interface FeedHead {
  /** Differs for each user, and after each restore: counters of two epochs have nothing in common. */
  readonly epoch: string;
  readonly counter: number;
  /** The latest change whose tombstone has been dropped. */
  readonly horizon: number;
}

export interface FeedPosition {
  readonly epoch: string;
  /** The client has every change up to this one. */
  readonly seq: number;
  /** Deletions up to this one are of todos that the client never had. Ahead of `seq` only during a first load. */
  readonly floor: number;
}

const POSITION = z.tuple([z.guid(), z.int().min(0), z.int().min(0)]);

export function toCursor({ epoch, seq, floor }: FeedPosition): string {
  return encodeCursor([epoch, seq, floor]);
}

export function toPosition(cursor: string): FeedPosition {
  const [epoch, seq, floor] = decodeCursor(cursor, POSITION, 'since');
  return { epoch, seq, floor: Math.max(seq, floor) };
}

export function cursorAt({ epoch, counter }: FeedHead): string {
  return toCursor({ epoch, seq: counter, floor: counter });
}
