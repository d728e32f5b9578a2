import { type Edit, updates } from '../plan/edit.ts';
import { canEditIn, owns, type Plan, type Todo } from '../plan/plan.ts';
import { findTag, retagged, type TagChange, tagPatch, todosWithTag } from '../plan/tags.ts';
import type { Session } from '../session/session.ts';
import { perform } from './perform.ts';

/** A tag's todos: in the user's inbox and own lists, in others' lists that the user may edit, and in read-only lists. */
export type TagReach = Readonly<Record<'own' | 'shared' | 'readOnly', readonly Todo[]>>;

export function reachOf(plan: Plan, tag: string): TagReach {
  const {
    own = [],
    shared = [],
    readOnly = [],
  } = Object.groupBy(todosWithTag(plan, tag), ({ listId }) =>
    owns(plan, listId) ? 'own' : canEditIn(plan, listId) ? 'shared' : 'readOnly',
  );
  return { own, shared, readOnly };
}

/** Other people use the tags in their lists too, so those todos change only with `includesShared`. */
export function tagEdits(plan: Plan, change: TagChange, includesShared: boolean): Edit[] {
  const { own, shared } = reachOf(plan, change.from);
  return [
    ...(own.length > 0 ? [{ kind: 'changeTag', ...change } as const] : []),
    ...updates(includesShared ? shared : [], ({ tags }) => tagPatch(tags, retagged(tags, change))),
  ];
}

/** Returns the other tag that a rename would merge this one into, if there is one. */
export function mergeTargetOf(plan: Plan, { from, to }: TagChange): string | undefined {
  const target = to === null ? undefined : findTag(plan, to);
  return target === findTag(plan, from) ? undefined : target?.name;
}

export function changeTag(session: Session, { from, to }: TagChange, includesShared: boolean): void {
  const plan = session.store.plan.get();
  const target = mergeTargetOf(plan, { from, to });
  const message =
    to === null
      ? `Deleted the tag “${from}”`
      : target
        ? `Merged “${from}” into “${target}”`
        : `Renamed “${from}” to “${to}”`;
  perform(session, tagEdits(plan, { from, to: target ?? to }, includesShared), message);
}
