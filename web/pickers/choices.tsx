import { Plus, Tag, UserX } from 'lucide-react';
import { foldTag } from '../../src/core/text/folding.ts';
import type { Me } from '../api/logins.ts';
import { LIMITS, lengthFault, storable } from '../plan/limits.ts';
import { memberOf, type Plan, type Todo } from '../plan/plan.ts';
import { tagCounts } from '../plan/tags.ts';
import { Avatar } from '../ui/marks.tsx';
import { pick } from '../ui/overlays/picker.tsx';

// Each function resolves with undefined if the user cancels.

/** Offers the people who can see all of these todos, and null for nobody. */
export async function pickAssignee(
  plan: Plan,
  me: Me,
  todos: readonly Pick<Todo, 'listId' | 'assigneeId'>[],
): Promise<string | null | undefined> {
  const others = (plan.lists.get(todos[0]?.listId ?? '')?.members ?? []).filter(
    ({ userId }) => userId !== me.id && todos.every(({ listId }) => memberOf(plan, listId, userId)),
  );
  const options = [
    ...[{ userId: me.id, name: me.name }, ...others].map(({ userId, name }) => ({
      value: userId,
      label: userId === me.id ? `${name} (you)` : name,
      icon: <Avatar name={name} isDecoration />,
    })),
    { value: null, label: 'Nobody', icon: <UserX /> },
  ].map((option) => ({ ...option, isCurrent: todos.every(({ assigneeId }) => assigneeId === option.value) }));
  return (await pick<string | null>({ title: 'Assign to', options }))?.value;
}

/** Offers the tags in use, with a tick on those in `current`, and a new tag for what is typed. */
export async function pickTag(plan: Plan, current: readonly string[]): Promise<string | undefined> {
  const known = [...new Set([...current, ...tagCounts(plan).keys()])];
  const picked = await pick({
    title: 'Tags',
    searchLabel: 'Find or make a tag',
    options: known.map((tag) => ({ value: tag, label: tag, icon: <Tag />, isCurrent: current.includes(tag) })),
    optionsFor(text) {
      const tag = storable(text).toLowerCase();
      const isNew = tag && !known.some((each) => foldTag(each) === foldTag(tag));
      return isNew
        ? [{ value: tag, label: `Make the tag “${tag}”`, icon: <Plus />, fault: lengthFault(tag, LIMITS.tag) }]
        : [];
    },
  });
  return picked?.value;
}
