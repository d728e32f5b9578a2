import type { Expression } from 'kysely';
import type { ItemKind, ItemKinds } from '../model/item-kinds.ts';

/** Tells the feed's reader where to find the items of one kind. */
export interface ItemSource<Kind extends ItemKind = ItemKind> {
  readonly kind: Kind;
  /** A table with the columns `id`, `owner_id` and `change_seq`, and an index on the last two. */
  readonly table: string;
  /** Selects one item as JSON, as this user sees it. */
  select(id: Expression<string>, userId: Expression<string>): Expression<unknown>;
  fromJson(json: unknown): ItemKinds[Kind];
}
