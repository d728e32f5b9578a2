import { builder } from '../../platform/graphql/builder.ts';
import { NodeRef } from '../../platform/graphql/node.ts';
import { listDraftInput, listPatchInput, MAX_LIST_NAME } from './model/list.input.ts';
import type { ListPatch, TodoList } from './model/list.ts';
import { MAX_POSITION_LENGTH } from './model/list-order.ts';

export const ListRoleRef = builder.enumType('ListRole', {
  description: 'What a member of a list may do.',
  values: {
    OWNER: {
      description:
        'May do everything. A list has one owner, and its todos and files count against that owner’s quotas.',
    },
    EDITOR: { description: 'Creates, changes, trashes and restores its todos, and moves them within it or into it.' },
    VIEWER: { description: 'Reads.' },
  },
});

export const ListRef = builder.objectRef<TodoList>('TodoList').implement({
  description: 'A named group of todos. Those in no list are in the inbox.',
  interfaces: [NodeRef],
  fields: (t) => ({
    name: t.exposeString('name', { description: 'What it is called.', extensions: { characters: MAX_LIST_NAME } }),
    color: t.exposeString('color', { nullable: true, description: 'As `#rrggbb`, in lower case.' }),
    role: t.expose('role', { type: ListRoleRef, description: 'Your role in it.' }),
    archived: t.exposeBoolean('archived', {
      description: 'Whether you have archived it. Each member chooses alone, and it restricts nothing.',
    }),
    position: t.exposeString('position', {
      description: 'Its place in your own order of lists. It is opaque: sort by it, comparing bytes.',
      extensions: { characters: MAX_POSITION_LENGTH },
    }),
    version: t.exposeInt('version', {
      description: '1 at creation, and one more for each change of its name or colour.',
    }),
    createdAt: t.expose('createdAt', { type: 'DateTime', description: 'When it was created.' }),
    updatedAt: t.expose('updatedAt', { type: 'DateTime', description: 'When its name or colour last changed.' }),
  }),
});

const NAME = 'Trimmed; 1 to 100 characters.';
const COLOR = 'As `#rrggbb`, in any letter case.';

export const CreateListInputRef = builder.inputType('CreateListInput', {
  description: 'A new list.',
  validate: { schema: listDraftInput },
  fields: (t) => ({
    id: t.id({ description: 'A UUID of your choice. Sent again, it returns the stored list, so a retry is safe.' }),
    name: t.string({ required: true, description: NAME }),
    color: t.string({ description: COLOR }),
  }),
});

export const UpdateListInputRef = builder.inputRef<ListPatch, false>('UpdateListInput').implement({
  description: 'Changes to a list. A field that is left out is kept, and null clears it.',
  validate: { schema: listPatchInput },
  fields: (t) => ({ name: t.string({ description: `${NAME} Not null.` }), color: t.string({ description: COLOR }) }),
});
