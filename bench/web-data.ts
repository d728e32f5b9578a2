import { randomUUID } from 'node:crypto';
import { ask } from './client.ts';
import { progress, whole } from './report.ts';
import { PASSWORD } from './seed.ts';
import { phrases } from './text.ts';

const LISTS = 12;
const SECTIONS = ['Ideas', 'Next', 'Waiting', 'Doing', 'Checking'];
const BATCH = 500;
const DAY_MS = 86_400_000;
const TAGS = ['home', 'work', 'errands', 'family', 'money', 'garden', 'health', 'someday'];
const PRIORITIES = ['NONE', 'NONE', 'NONE', 'LOW', 'MEDIUM', 'NONE', 'HIGH'];

export interface AppUser {
  readonly id: string;
  /** The login, as the app stores it. */
  readonly login: string;
  /** The list that holds half of the todos, most of them in sections. */
  readonly longList: { readonly id: string; readonly name: string };
}

interface Token {
  readonly accessToken: string;
  readonly refreshToken: string;
  readonly user: { readonly id: string };
}

/** Registers a user and gives them `count` todos, through the API. */
export async function seedAppUser(url: string, count: number): Promise<AppUser> {
  progress(`Seeding ${whole(count)} todos`);
  const account = { email: `app${count}@example.com`, password: PASSWORD };
  const register = 'mutation ($input: RegisterInput!) { register(input: $input) { __typename } }';
  await ask(url, '', register, { input: { ...account, name: 'Ann' } });
  const logIn = `mutation ($email: String!, $password: String!) {
    token(email: $email, password: $password) {
      accessToken refreshToken user { id name email emailConfirmed hasPassword role timeZone }
    }
  }`;
  const { user, ...tokens } = await ask<Token>(url, '', logIn, account);
  const bearer = `Bearer ${tokens.accessToken}`;

  const longList = { id: randomUUID(), name: 'House' };
  const others = Array.from({ length: LISTS - 1 }, (_, index) => ({ id: randomUUID(), name: `Project ${index + 1}` }));
  for (const input of [longList, ...others])
    await ask(url, bearer, 'mutation ($input: CreateListInput!) { createList(input: $input) { id } }', { input });
  const sections = SECTIONS.map((name) => ({ listId: longList.id, name, id: randomUUID() }));
  const addSection = `mutation ($listId: ID!, $name: String!, $id: ID) {
    createSection(listId: $listId, name: $name, id: $id) { id }
  }`;
  for (const section of sections) await ask(url, bearer, addSection, section);
  const sectionIds = [null, ...sections.map(({ id }) => id)];
  const todos = todosOf(count, longList.id, sectionIds, [null, ...others.map(({ id }) => id)]);
  const create = 'mutation ($inputs: [CreateTodoInput!]!) { createTodos(inputs: $inputs) { id } }';
  for (let from = 0; from < count; from += BATCH)
    await ask(url, bearer, create, { inputs: todos.slice(from, from + BATCH) });
  return { id: user.id, login: JSON.stringify({ user, tokens }), longList };
}

const dayFromNow = (days: number): string => new Date(Date.now() + days * DAY_MS).toISOString().slice(0, 10);

/** Todos come in groups of ten that share a list. The last two of a group are subtasks of the first, and one has a start day. */
function todosOf(
  count: number,
  longListId: string,
  sectionIds: readonly (string | null)[],
  otherListIds: readonly (string | null)[],
): object[] {
  const { titles, descriptions } = phrases(count);
  const ids = titles.map(() => randomUUID());
  return titles.map((title, index) => {
    const [group, place] = [Math.floor(index / 10), index % 10];
    const daysAhead = ((index * 7) % 97) - 7;
    return {
      id: ids[index],
      title,
      listId: group % 2 === 0 ? longListId : otherListIds[Math.floor(group / 2) % otherListIds.length],
      parentId: place >= 8 ? ids[index - place] : null,
      sectionId: group % 2 === 0 && place < 8 ? sectionIds[(group / 2) % sectionIds.length] : undefined,
      status: [2, 5, 9].includes(place) ? 'COMPLETED' : 'PENDING',
      priority: PRIORITIES[index % PRIORITIES.length],
      description: index % 3 === 0 ? descriptions[index] : null,
      tags: TAGS.filter((_, each) => index % 11 === each || index % 29 === each),
      dueDate: index % 13 < 8 ? dayFromNow(daysAhead) : null,
      startDate: place === 4 ? dayFromNow(daysAhead - 14) : null,
    };
  });
}
