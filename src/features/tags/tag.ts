import { foldTag } from '../../core/text/folding.ts';
import { compareNames } from '../../core/text/text.ts';
import type { Happening } from '../feed/model/write.ts';

export const MAX_LISTED_TAGS = 1000;

/** Spellings that `foldTag` makes equal are one tag, as they are for the filter `tags`. */
export interface Tag {
  /** The spelling that the most todos have. */
  readonly name: string;
  readonly count: number;
  readonly openCount: number;
}

/** Renames a tag or, if `to` is null, deletes it. */
export interface TagChange {
  readonly from: string;
  readonly to: string | null;
}

/** True if the change only gives a tag another spelling. Some todos may have that spelling already. */
export function isRespelling({ from, to }: TagChange): boolean {
  return to !== null && foldTag(from) === foldTag(to);
}

/** Returns the event of a list or inbox in which `count` todos were changed. */
export function tagChanged({ from, to }: TagChange, count: number): Happening {
  const change = { field: 'tags', from: JSON.stringify([from]), to: JSON.stringify(to === null ? [] : [to]) };
  return { kind: 'TAG_CHANGED', title: from, changes: [change], count };
}

export function byName(one: Tag, other: Tag): number {
  return compareNames(one.name, other.name);
}
