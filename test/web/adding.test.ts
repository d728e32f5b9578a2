import { expect, test } from 'vitest';
import { sharedIn } from '../../web/adding/shared-text.ts';
import { suggestionsFor } from '../../web/adding/suggestions.ts';
import { fieldsOf, pastedLines } from '../../web/adding/typed-todo.ts';
import { extended, termGroups } from '../../web/filters/building.ts';
import { readLine, runFilter } from '../../web/languages/languages.ts';
import { newTodo } from '../../web/plan/edit.ts';

const ME = { id: 'me', name: 'Bo', timeZone: 'UTC' };
const BO = { userId: 'me', name: 'Bo' };
const list = (id, name, others = {}) => [
  id,
  { id, name, role: 'OWNER', position: id, archived: false, sections: [], members: [BO], ...others },
];
const todo = (id, fields) => [id, newTodo({ id, title: id, ...fields })];
const PLAN = {
  lists: new Map([
    list('a', 'Home', { sections: [{ id: 's', name: 'Bills' }], members: [BO, { userId: 'ann', name: 'Ann Lee' }] }),
    list('b', 'Old home', { archived: true }),
    list('c', 'Summer Homework'),
    list('d', 'Hobbies', { role: 'VIEWER' }),
    list('e', 'R&D (new)'),
    list('f', 'Twin'),
    list('g', 'twin'),
  ]),
  todos: new Map([
    todo('1', { tags: ['work', 'two words'], listId: 'e' }),
    todo('2', { tags: ['workshop', 'work'], status: 'COMPLETED' }),
  ]),
  filters: new Map(),
};

test.each([
  ['Go #ho', ['#Home', '#Summer Homework']],
  ['Go #summer h', ['#Summer Homework']],
  ['Go #home/', ['#Home/Bills']],
  ['Go #tw', undefined],
  ['Go #Home and', undefined],
  ['Go @', ['@work', '@workshop']],
  ['Go @work', ['@workshop']],
  ['Go +l', ['+Ann Lee']],
  ['Go C#', undefined],
  ['Go // #ho', undefined],
])('%j suggests %j', (typed, markers) => {
  expect(suggestionsFor(typed, PLAN, 'a')?.markers).toEqual(markers);
});

test('what a line says wins over the view, and the rest stays', () => {
  const base = { listId: 'a', sectionId: 's', dueDate: '2127-01-01', priority: 'HIGH', tags: ['view'] };
  const typed = (text) => fieldsOf(readLine(text, PLAN, ME, { listId: 'a' }), base);
  expect(typed('Go @own')).toMatchObject({ ...base, tags: ['view', 'own'] });
  expect(typed('Go #Inbox p4 2128-02-03')).toMatchObject({
    listId: null,
    sectionId: null,
    priority: 'NONE',
    dueDate: '2128-02-03',
  });
});

test('pasted lines lose the signs of a list, and empty ones are dropped', () => {
  const text = '- Milk\r\n\r\n  * [ ] Eggs \r2) Jam\n• Tea\n-\n☐ Salt\n3.5 kg flour\n-5 degrees\n[x] Done';
  expect(pastedLines(text)).toEqual(['Milk', 'Eggs', 'Jam', 'Tea', 'Salt', '3.5 kg flour', '-5 degrees', '[x] Done']);
});

test.each([
  [{ title: 'A page', text: 'https://a.example/', url: 'https://a.example/' }, 'A page', 'https://a.example/'],
  [{ text: 'Look at this https://a.example/' }, 'Look at this', 'https://a.example/'],
  [{ url: 'https://a.example/' }, 'https://a.example/', ''],
  [{ title: 'One', text: 'Two\nThree', url: 'https://a.example/' }, 'One', 'Two\nThree\nhttps://a.example/'],
  [{ text: '🙂'.repeat(201) }, `${'🙂'.repeat(199)}…`, '🙂'.repeat(201)],
])('what another app shares becomes a title and notes (%#)', (given, title, notes) => {
  expect(sharedIn(new URLSearchParams(given))).toEqual({ title, notes });
});

test('every whole term that the builder offers can be read, and pressing terms makes a filter', () => {
  const terms = termGroups(PLAN, 'me').flatMap((group) => group.terms.filter((term) => !term.endsWith(' ')));
  expect(terms).toEqual(expect.arrayContaining(['#"R&D (new)"', '@"two words"', 'assigned to: Ann Lee', '/Bills']));
  expect(terms.flatMap((term) => runFilter(term, PLAN, ME, '2027-01-13').fault ?? [])).toEqual([]);
  expect(['&', '(', 'today', '&', '|', 'p1', ')', '!', '@work'].reduce(extended, '')).toBe('(today | p1) & !@work');
});

test.each([
  ['@work', false],
  ['!completed', false],
  ['@work & completed', true],
  ['!(p1 | !completed)', true],
])('%s asks for completed todos: %s', (query, showsDone) => {
  expect(runFilter(query, PLAN, ME, '2027-01-13').showsDone).toBe(showsDone);
});
