import { expect, test } from 'vitest';
import { Planner } from '../../support/planner.ts';
import { useServer } from '../../support/server.ts';
import { comment } from '../../support/sharing.ts';
import { statementsDuring } from '../../support/statements.ts';

const server = useServer({ RUN_JOBS: 'false' });
const PAGE = `query ($id: ID!, $first: Int, $after: String, $last: Int, $before: String) {
  todo(id: $id) {
    comments(first: $first, after: $after, last: $last, before: $before) {
      totalCount edges { cursor node { text } } pageInfo { hasPreviousPage hasNextPage }
    }
  }
}`;

test('comments are paged from either end, and between two cursors', async () => {
  const ann = await Planner.on(server);
  const todo = await ann.add();
  for (const text of 'abcde') await comment(ann, todo, text);
  const page = async (args) => (await ann.client.data(PAGE, { id: todo.id, ...args })).todo.comments;
  const [a, b, , d, e] = (await page({})).edges.map(({ cursor }) => cursor);
  for (const [args, texts, hasPreviousPage, hasNextPage] of [
    [{ last: 2 }, 'de', true, false],
    [{ last: 9 }, 'abcde', false, false],
    [{ last: 2, before: d }, 'bc', true, true],
    [{ last: 2, before: b }, 'a', false, true],
    [{ before: e }, 'abcd', false, true],
    [{ last: 2, before: a }, '', false, true],
    [{ first: 2, after: a }, 'bc', true, true],
    [{ first: 9, after: a, before: e }, 'bcd', true, false],
    [{ last: 1, after: a, before: e }, 'd', true, true],
  ]) {
    const { edges, ...rest } = await page(args);
    expect({ texts: edges.map(({ node }) => node.text).join(''), ...rest }).toEqual({
      texts,
      totalCount: 5,
      pageInfo: { hasPreviousPage, hasNextPage },
    });
  }
  for (const args of [{ first: 1, last: 1 }, { last: 101 }, { before: 'no cursor' }])
    expect(await ann.client.code(PAGE, { id: todo.id, ...args })).toBe('VALIDATION_ERROR');
});

test('the newest comments of a page of todos take one statement', async () => {
  const ann = await Planner.on(server);
  for (const todo of await ann.addMany([{}, {}, {}])) for (const text of 'ab') await comment(ann, todo, text);
  const statements = await statementsDuring(server, async () => {
    const { todos } = await ann.client.data('{ todos { nodes { comments(last: 1) { nodes { text } } } } }');
    expect(todos.nodes).toEqual(Array(3).fill({ comments: { nodes: [{ text: 'b' }] } }));
  });
  expect(statements.filter(({ text }) => text.includes('"comments"'))).toHaveLength(1);
});
