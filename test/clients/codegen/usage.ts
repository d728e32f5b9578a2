// Compiled by generators.test.ts. The compiler fails on each @ts-expect-error that finds no error.
import type { ResultOf, VariablesOf } from '@graphql-typed-document-node/core';
import { graphql } from './generated/gql.ts';

const edit = graphql(`
  mutation Edit($id: ID!, $input: UpdateTodoInput!) {
    updateTodo(id: $id, input: $input) { status dueDate updatedAt }
  }
`);

const attach = graphql(`
  mutation Attach($todoId: ID!, $file: File!) {
    addAttachment(todoId: $todoId, file: $file) { url }
  }
`);

const plan = graphql(`
  query Plan($id: ID!) {
    list(id: $id) { role members { userId role } }
    todo(id: $id) { dueAt recurrence { rule from } comments { nodes { text authorId } } }
  }
`);

const bringIn = graphql(`
  mutation Import($file: File!, $options: ImportOptions) {
    importTodos(file: $file, options: $options) { format warnings { location } }
  }
`);

type Planned = NonNullable<ResultOf<typeof plan>['todo']>;
type Todo = ResultOf<typeof edit>['updateTodo'];

export const todo: Todo = { status: 'COMPLETED', dueDate: null, updatedAt: '2026-04-08T09:30:00.000Z' };
export const clear: VariablesOf<typeof edit> = { id: '', input: { dueDate: null } };
export const upload: VariablesOf<typeof attach> = { todoId: '', file: new File([], 'notes.txt') };
export const repeats: Planned['recurrence'] = { rule: 'FREQ=DAILY', from: 'COMPLETION' };
export const anonymous: Planned['comments'] = { nodes: [{ text: 'a', authorId: null }] };
export const options: VariablesOf<typeof bringIn>['options'] = { format: 'TODOIST', dateOrder: 'DAY_FIRST' };

// @ts-expect-error: there is no such role.
export const list: ResultOf<typeof plan>['list'] = { role: 'ADMIN', members: [] };
// @ts-expect-error: there is no such status.
export const status: Todo['status'] = 'DONE';
// @ts-expect-error: it is never null.
export const updatedAt: Todo['updatedAt'] = null;
// @ts-expect-error: a day is a string.
export const dated: VariablesOf<typeof edit> = { id: '', input: { dueDate: new Date() } };
