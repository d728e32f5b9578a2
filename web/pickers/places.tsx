import { Inbox, Rows3 } from 'lucide-react';
import { editableLists, type List, type Plan, type Todo } from '../plan/plan.ts';
import { ListDot } from '../ui/marks.tsx';
import { type Option, pick } from '../ui/overlays/picker.tsx';

/** A list, and one of its sections or none. A null list is the inbox. */
type ListPart = Pick<Todo, 'listId' | 'sectionId'>;

const INBOX: Option<ListPart> = { value: { listId: null, sectionId: null }, label: 'Inbox', icon: <Inbox /> };

function listOption({ id, name, color, role, members }: List): Option<ListPart> {
  return {
    value: { listId: id, sectionId: null },
    label: name,
    icon: <ListDot color={color} />,
    detail: members.length > 1 && (role === 'OWNER' ? 'Shared' : `${members[0]?.name}’s`),
  };
}

function sectionOptions({ id: listId, sections }: List): Option<ListPart>[] {
  return sections.map(({ id, name }) => ({ value: { listId, sectionId: id }, label: name, icon: <Rows3 /> }));
}

function openLists(plan: Plan): List[] {
  return editableLists(plan).filter(({ archived }) => !archived);
}

export function isInPart(todo: ListPart, { listId, sectionId }: ListPart): boolean {
  return todo.listId === listId && todo.sectionId === sectionId;
}

async function pickPart(
  title: string,
  all: Option<ListPart>[],
  todos: readonly ListPart[],
): Promise<ListPart | undefined> {
  const options = all.map((option) => ({ ...option, isCurrent: todos.every((todo) => isInPart(todo, option.value)) }));
  return (await pick({ title, options }))?.value;
}

// Each function resolves with undefined if the user cancels.

/** Offers the inbox, which is null, and the lists that the user may add to and has not archived. */
export async function pickList(plan: Plan, title: string, current: string | null): Promise<string | null | undefined> {
  const options = [INBOX, ...openLists(plan).map(listOption)];
  return (await pickPart(title, options, [{ listId: current, sectionId: null }]))?.listId;
}

/** Offers the same lists, each with its sections under it. */
export function pickDestination(plan: Plan, todos: readonly ListPart[]): Promise<ListPart | undefined> {
  const options = openLists(plan).flatMap((list) => [
    listOption(list),
    ...sectionOptions(list).map((option) => ({ ...option, under: list.name })),
  ]);
  return pickPart('Move to', [INBOX, ...options], todos);
}

export function pickSection(list: List, todo: ListPart): Promise<ListPart | undefined> {
  return pickPart(
    'Section',
    [...sectionOptions(list), { ...listOption(list), label: 'No section', detail: null }],
    [todo],
  );
}
