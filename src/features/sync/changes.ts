import { DomainError } from '../../core/errors.ts';
import type { FeedHead, FeedPosition } from '../feed/model/cursor.ts';
import { toCursor } from '../feed/model/cursor.ts';
import type { ItemKind, ItemKinds } from '../feed/model/item-kinds.ts';

export const CHANGES_SIZE = { default: 100, max: 500 } as const;
/** A page ends early rather than have lists with more sections than this. */
const MAX_SECTIONS_PER_PAGE = 5000;

export interface TodoChanges {
  /** The latest change of each item on the page. */
  readonly changes: readonly Change[];
  readonly cursor: string;
  readonly hasMore: boolean;
}

export interface Change {
  readonly seq: number;
  readonly kind: ItemKind;
  readonly id: string;
  /** Absent if the item is trashed or gone. */
  readonly item?: ItemKinds[ItemKind];
}

export function changedOn<Kind extends ItemKind>({ changes }: TodoChanges, wanted: Kind): ItemKinds[Kind][] {
  return changes.flatMap(({ kind, item }) => (kind === wanted && item ? [item as ItemKinds[Kind]] : []));
}

export function goneOn({ changes }: TodoChanges, wanted: ItemKind): string[] {
  return changes.flatMap(({ kind, id, item }) => (kind === wanted && !item ? id : []));
}

export function noChanges(cursor: string): TodoChanges {
  return { changes: [], cursor, hasMore: false };
}

export function isEmpty({ changes }: TodoChanges): boolean {
  return changes.length === 0;
}

/** The state of a feed, read from one database snapshot. */
export interface FeedState extends FeedHead {
  /** The last counter of the cursor's epoch, if that is a past epoch of this feed. */
  readonly epochEnd: number | null;
  readonly onStandby: boolean;
  /** The changes after the cursor. It holds one more than the page size if another page follows. */
  readonly changes: readonly Change[];
}

function assertAccepted(feed: FeedState, since: FeedPosition): void {
  const reached = since.epoch === feed.epoch ? feed.counter : (feed.epochEnd ?? -1);
  if (since.head <= reached && since.floor >= feed.horizon) return;
  // A standby may just be lagging, so the client should retry. Lost writes can be detected only after its promotion.
  if (feed.onStandby)
    throw new DomainError('UNAVAILABLE', 'The database is a standby that lacks this cursor. Try again.');
  throw new DomainError('RESYNC_REQUIRED', 'This cursor can no longer be honoured. Load again without `since`.');
}

function withFewSections(changes: readonly Change[]): readonly Change[] {
  let sections = 0;
  const end = changes.findIndex(({ item }) => {
    if (item && 'sectionCount' in item) sections += item.sectionCount;
    return sections > MAX_SECTIONS_PER_PAGE;
  });
  return end < 0 ? changes : changes.slice(0, end);
}

/** Makes a page of up to `size` changes. */
export function pageOfChanges(feed: FeedState, since: FeedPosition | null, size: number): TodoChanges {
  if (since) assertAccepted(feed, since);
  const { epoch, counter, changes } = feed;
  const page = withFewSections(changes.slice(0, size));
  const hasMore = changes.length > page.length;
  const seq = hasMore ? (page.at(-1)?.seq ?? 0) : counter;
  // Keeps only the latest change of each item. An erased id can be created again, and a page must not list an id as
  // both changed and deleted.
  const latest = [...new Map(page.map((change) => [`${change.id} ${change.kind}`, change])).values()];
  return {
    changes: latest,
    cursor: toCursor({ epoch, seq, floor: Math.max(seq, since?.floor ?? counter), head: counter }),
    hasMore,
  };
}
