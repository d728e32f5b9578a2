import { expect, test } from 'vitest';
import { authorName, canDeleteComment, previewOf, withCommentEdits } from '../../web/detail/comments/thread.ts';
import { THIS_USER } from '../../web/plan/people.ts';

const at = '2027-04-08T09:00:00.000Z';
const authorOf = (userId) => userId && { userId, name: `Stored ${userId}` };
const stored = (id, authorId = 'me') => ({
  id,
  authorId,
  author: authorOf(authorId),
  text: id,
  createdAt: at,
  updatedAt: at,
});

test('edits are laid over the comments, also if the comments include them already', () => {
  const edits = [
    { kind: 'addComment', todoId: 'todo', id: 'new', text: 'first try', at },
    { kind: 'updateComment', todoId: 'todo', id: 'new', text: 'new', previous: 'first try' },
    { kind: 'deleteComment', todoId: 'todo', id: 'gone' },
    { kind: 'addComment', todoId: 'other', id: 'elsewhere', text: 'elsewhere', at },
  ];
  const once = withCommentEdits([stored('old', 'ann'), stored('gone')], edits, 'todo', 'me');
  expect(once).toEqual([stored('old', 'ann'), { ...stored('new'), author: THIS_USER }]);
  expect(withCommentEdits(once, edits, 'todo', 'me')).toEqual(once);
});

const planAs = (role) => ({ lists: new Map([['list', { role, members: [{ userId: 'ann', name: 'Ann' }] }]]) });
const todo = { listId: 'list' };

test('an author is the user, a member, a former member or a deleted account', () => {
  const names = ['me', 'ann', 'bob', null].map((id) => authorName(planAs('OWNER'), todo, stored('a', id), 'me'));
  expect(names).toEqual(['You', 'Ann', 'Stored bob', 'Deleted account']);
});

test('only the owner may delete another member’s comment', () => {
  const may = (role, author) => canDeleteComment(planAs(role), todo, stored('a', author), 'me');
  expect([may('OWNER', 'ann'), may('EDITOR', 'ann'), may('EDITOR', 'me')]).toEqual([true, false, true]);
});

test('a long comment is cut between words', () => {
  expect(previewOf('short')).toBeNull();
  expect(previewOf(`${'a'.repeat(990)} https://example.com/page`)).toBe(`${'a'.repeat(990)} …`);
  expect(previewOf('a\n'.repeat(30)).split('\n')).toHaveLength(20);
  expect(previewOf('a'.repeat(2000))).toBe(`${'a'.repeat(1000)} …`);
});
