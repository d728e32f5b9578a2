import type { Filter } from '../../../core/filters/filter.ts';

/** A filter's text, read for one user. Each map goes from the key of a name in the filter to what has that name. */
export interface TodoQuery {
  readonly filter: Filter;
  readonly userId: string;
  readonly listIds: ReadonlyMap<string, readonly string[]>;
  readonly sharedListIds: readonly string[];
  /** The lists in which the user is a guest. */
  readonly joinedListIds: readonly string[];
  /** The spellings, and not the ids, since every list may have a hundred sections of one name. */
  readonly sectionNames: ReadonlyMap<string, readonly string[]>;
  readonly assigneeIds: ReadonlyMap<string, readonly string[]>;
}
