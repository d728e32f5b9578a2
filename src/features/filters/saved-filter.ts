import { compareNames } from '../../core/text/text.ts';

export const MAX_SAVED_FILTERS = 100;
export const MAX_FILTER_NAME = 100;

/** A filter's text under a name. Only its owner can see it. */
export interface SavedFilter {
  readonly id: string;
  readonly name: string;
  readonly query: string;
}

export type SavedFilterDraft = Omit<SavedFilter, 'id'> & { readonly id?: string | null };

/** A field that is left out, or is null, keeps its value. */
export type SavedFilterPatch = { readonly [Field in 'name' | 'query']?: string | null };

declare module '../feed/model/item-kinds.ts' {
  interface ItemKinds {
    readonly savedFilter: SavedFilter;
  }
}

export function byName(one: SavedFilter, other: SavedFilter): number {
  return compareNames(one.name, other.name) || compareNames(one.id, other.id);
}
