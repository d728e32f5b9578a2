import { createECDH, randomUUID } from 'node:crypto';
import { getNamedType } from 'graphql';
import { beforeAll, expect, test } from 'vitest';
import { buildSchema } from '../../../src/app/features.ts';
import { botIn, CREATE_WEBHOOK, newBot, newFeed } from '../../support/automation.ts';
import { addNtfy } from '../../support/channels.ts';
import { PASSWORD } from '../../support/client.ts';
import { postForm, upload, uploadForm } from '../../support/files.ts';
import { saveFilter } from '../../support/filters.ts';
import { NOTIFIED, runWaitingJobs } from '../../support/inbox.ts';
import { Planner } from '../../support/planner.ts';
import { addSections } from '../../support/sections.ts';
import { useServer } from '../../support/server.ts';
import { comment, household, idOf, invite, removal, share } from '../../support/sharing.ts';
import { useMockProvider } from '../../support/sso.ts';
import { watchBySocket } from '../../support/streams.ts';
import { EXPORT, Mover } from '../../support/transfer.ts';

const OK = 'OK';
const IN = 'UNAUTHENTICATED';
const NO = 'FORBIDDEN';
const NONE = 'NOT_FOUND';
/** The field answers, but with nothing of the owner's. */
const BLIND = 'BLIND';
const BAD = 'INVALID_CREDENTIALS';

const PUSH = {
  endpoint: 'https://push.example/a',
  p256dh: createECDH('prime256v1').generateKeys('base64url'),
  auth: 'A'.repeat(22),
};
const ACCOUNT = '{email: "$email", name: "A", password: "a password"}';

// Every id in a row is the owner's, or in the owner's shared list, and so are the two API tokens. The bot is the
// owner's, and an editor of that list.
// Only rows that begin with OK or BAD are public.
const CALLERS = [
  'anonymous',
  'stranger',
  'former member',
  'viewer',
  'editor',
  'bot',
  'READ token',
  'WRITE token',
  'admin',
  'owner',
];
// biome-ignore format: a table
const TABLE = {
  'query me':                            [IN,  BLIND, BLIND, BLIND, BLIND, BLIND, OK,  OK,  BLIND, OK,  '{ id }'],
  'query node':                          [IN,  BLIND, BLIND, OK,    OK,    OK,    OK,  OK,  BLIND, OK,  '(id: "$todo") { id }'],
  'query todo':                          [IN,  BLIND, BLIND, OK,    OK,    OK,    OK,  OK,  BLIND, OK,  '(id: "$todo") { id }'],
  'query todos':                         [IN,  BLIND, BLIND, OK,    OK,    OK,    OK,  OK,  BLIND, OK,  '{ nodes { id } }'],
  'query list':                          [IN,  BLIND, BLIND, OK,    OK,    OK,    OK,  OK,  BLIND, OK,  '(id: "$list") { id }'],
  'query lists':                         [IN,  BLIND, BLIND, OK,    OK,    OK,    OK,  OK,  BLIND, OK,  '{ id }'],
  'query tags':                          [IN,  BLIND, BLIND, OK,    OK,    OK,    OK,  OK,  BLIND, OK,  '{ name }'],
  'query parseQuickAdd':                 [IN,  NONE,  NONE,  OK,    OK,    OK,    OK,  OK,  NONE,  OK,  '(text: "a", listId: "$list") { listId }'],
  'query savedFilters':                  [IN,  BLIND, BLIND, BLIND, BLIND, BLIND, OK,  OK,  BLIND, OK,  '{ id }'],
  'query deletedLists':                  [IN,  BLIND, BLIND, BLIND, BLIND, BLIND, OK,  OK,  BLIND, OK,  '{ listId }'],
  'query latestCursor':                  [IN,  OK,    OK,    OK,    OK,    OK,    OK,  OK,  OK,    OK,  ''],
  'query changes':                       [IN,  BLIND, BLIND, OK,    OK,    OK,    OK,  OK,  BLIND, OK,  '{ todos { id } lists { id } }'],
  'query events':                        [IN,  BLIND, BLIND, OK,    OK,    OK,    OK,  OK,  BLIND, OK,  '{ nodes { todoId listId actor { userId } } }'],
  'query apiTokens':                     [IN,  BLIND, BLIND, BLIND, BLIND, NO,    NO,  NO,  BLIND, OK,  '{ id }'],
  'query users':                         [IN,  NO,    NO,    NO,    NO,    NO,    NO,  NO,  OK,    NO,  '(search: "$owner") { nodes { id } }'],
  'query serverInfo':                    [OK,  OK,    OK,    OK,    OK,    OK,    OK,  OK,  OK,    OK,  '{ mail }'],
  'query invitation':                    [IN,  OK,    OK,    OK,    OK,    NO,    NO,  NO,  OK,    OK,  '(code: "$code") { listName }'],
  'query exportTodos':                   [IN,  NONE,  NONE,  OK,    OK,    OK,    OK,  OK,  NONE,  OK,  '(listId: "$list")'],
  'subscription todoChanges':            [IN,  BLIND, BLIND, OK,    OK,    OK,    OK,  OK,  BLIND, OK,  ''],
  'query notifications':                 [IN,  BLIND, BLIND, BLIND, BLIND, BLIND, OK,  OK,  BLIND, OK,  '{ nodes { todoId listId } }'],
  'subscription notified':               [IN,  BLIND, BLIND, BLIND, BLIND, BLIND, OK,  OK,  BLIND, OK,  ''],
  'mutation markNotificationsRead':      [IN,  OK,    OK,    OK,    OK,    OK,    NO,  OK,  OK,    OK,  ''],
  'mutation token':                      [OK,  OK,    OK,    OK,    OK,    OK,    OK,  OK,  OK,    OK,  `(email: "$owner", password: "${PASSWORD}") { tokenType }`],
  'mutation register':                   [OK,  OK,    OK,    OK,    OK,    OK,    OK,  OK,  OK,    OK,  `(input: ${ACCOUNT}) { tokenType }`],
  'mutation confirmEmail':               [BAD, BAD,   BAD,   BAD,   BAD,   BAD,   BAD, BAD, BAD,   BAD, '(code: "wrong")'],
  'mutation refreshToken':               [BAD, BAD,   BAD,   BAD,   BAD,   BAD,   BAD, BAD, BAD,   BAD, '(refreshToken: "wrong") { tokenType }'],
  'mutation requestPasswordReset':       [OK,  OK,    OK,    OK,    OK,    OK,    OK,  OK,  OK,    OK,  '(email: "$email")'],
  'mutation resetPassword':              [BAD, BAD,   BAD,   BAD,   BAD,   BAD,   BAD, BAD, BAD,   BAD, '(code: "wrong", newPassword: "a password")'],
  'mutation logout':                     [IN,  OK,    OK,    OK,    OK,    NO,    NO,  NO,  OK,    OK,  ''],
  'mutation beginSso':                   [OK,  OK,    OK,    OK,    OK,    OK,    OK,  OK,  OK,    OK,  '{ url }'],
  'mutation finishSso':                  [BAD, BAD,   BAD,   BAD,   BAD,   BAD,   BAD, BAD, BAD,   BAD, '(ticket: "wrong", callbackUrl: "a:b") { tokenType }'],
  'mutation linkSso':                    [BAD, BAD,   BAD,   BAD,   BAD,   BAD,   BAD, BAD, BAD,   BAD, '(linkTicket: "wrong", password: "a") { tokenType }'],
  'mutation linkMySso':                  [IN,  BAD,   BAD,   BAD,   BAD,   NO,    NO,  NO,  BAD,   BAD, `(ticket: "wrong", callbackUrl: "a:b", password: "${PASSWORD}") { name }`],
  'mutation unlinkSso':                  [IN,  NO,    NO,    NO,    NO,    NO,    NO,  NO,  OK,    OK,  '(userId: "$user") { name }'],
  'mutation updateMe':                   [IN,  OK,    OK,    OK,    OK,    NO,    NO,  NO,  OK,    OK,  '(input: {name: "B"}) { name }'],
  'mutation requestEmailChange':         [IN,  OK,    OK,    OK,    OK,    NO,    NO,  NO,  OK,    OK,  `(email: "$email", password: "${PASSWORD}")`],
  'mutation changePassword':             [IN,  OK,    OK,    OK,    OK,    NO,    NO,  NO,  OK,    OK,  `(currentPassword: "${PASSWORD}", newPassword: "a password") { tokenType }`],
  'mutation deleteMe':                   [IN,  OK,    OK,    OK,    OK,    NO,    NO,  NO,  OK,    OK,  `(password: "${PASSWORD}")`],
  'mutation createApiToken':             [IN,  OK,    OK,    OK,    OK,    NO,    NO,  NO,  OK,    OK,  '(input: {name: "a", access: READ}) { secret }'],
  'mutation revokeApiToken':             [IN,  NONE,  NONE,  NONE,  NONE,  NO,    NO,  NO,  NONE,  OK,  '(id: "$token") { name }'],
  'query webhooks':                      [IN,  BLIND, BLIND, BLIND, BLIND, NO,    NO,  NO,  BLIND, OK,  '{ id }'],
  'query bots':                          [IN,  BLIND, BLIND, BLIND, BLIND, NO,    NO,  NO,  BLIND, OK,  '{ id }'],
  'query calendarFeeds':                 [IN,  BLIND, BLIND, BLIND, BLIND, NO,    NO,  NO,  BLIND, OK,  '{ id }'],
  'mutation createWebhook':              [IN,  NONE,  NONE,  OK,    OK,    NO,    NO,  NO,  NONE,  OK,  '(input: {url: "https://hook.example", listId: "$list"}) { secret }'],
  'mutation updateWebhook':              [IN,  NONE,  NONE,  NONE,  NONE,  NO,    NO,  NO,  NONE,  OK,  '(id: "$webhook", input: {}) { url }'],
  'mutation deleteWebhook':              [IN,  NONE,  NONE,  NONE,  NONE,  NO,    NO,  NO,  NONE,  OK,  '(id: "$webhook") { url }'],
  'mutation pingWebhook':                [IN,  NONE,  NONE,  NONE,  NONE,  NO,    NO,  NO,  NONE,  OK,  '(id: "$webhook")'],
  'mutation redeliver':                  [IN,  NONE,  NONE,  NONE,  NONE,  NO,    NO,  NO,  NONE,  OK,  '(deliveryId: "$delivery")'],
  'mutation createBot':                  [IN,  OK,    OK,    OK,    OK,    NO,    NO,  NO,  OK,    OK,  '(name: "a") { secret }'],
  'mutation addBot':                     [IN,  NONE,  NONE,  NO,    NO,    NO,    NO,  NO,  NONE,  OK,  '(botId: "$bot", listId: "$list", role: VIEWER) { name }'],
  'mutation deleteBot':                  [IN,  NONE,  NONE,  NONE,  NONE,  NO,    NO,  NO,  NONE,  OK,  '(id: "$bot") { name }'],
  'mutation createCalendarFeed':         [IN,  NONE,  NONE,  OK,    OK,    NO,    NO,  NO,  NONE,  OK,  '(name: "a", listId: "$list") { url }'],
  'mutation deleteCalendarFeed':         [IN,  NONE,  NONE,  NONE,  NONE,  NO,    NO,  NO,  NONE,  OK,  '(id: "$feed") { name }'],
  'query notificationChannels':          [IN,  BLIND, BLIND, BLIND, BLIND, NO,    NO,  NO,  BLIND, OK,  '{ id }'],
  'mutation addPushChannel':             [IN,  OK,    OK,    OK,    OK,    NO,    NO,  NO,  OK,    OK,  `(input: {name: "a", endpoint: "${PUSH.endpoint}", p256dh: "${PUSH.p256dh}", auth: "${PUSH.auth}"}) { name }`],
  'mutation addNtfyChannel':             [IN,  OK,    OK,    OK,    OK,    NO,    NO,  NO,  OK,    OK,  '(input: {name: "a", url: "https://ntfy.example/a"}) { name }'],
  'mutation updateNotificationChannel':  [IN,  NONE,  NONE,  NONE,  NONE,  NO,    NO,  NO,  NONE,  OK,  '(id: "$channel", kinds: []) { name }'],
  'mutation deleteNotificationChannel':  [IN,  NONE,  NONE,  NONE,  NONE,  NO,    NO,  NO,  NONE,  OK,  '(id: "$channel") { name }'],
  'mutation testNotificationChannel':    [IN,  NONE,  NONE,  NONE,  NONE,  NO,    NO,  NO,  NONE,  OK,  '(id: "$channel")'],
  'mutation createUser':                 [IN,  NO,    NO,    NO,    NO,    NO,    NO,  NO,  OK,    NO,  `(input: ${ACCOUNT}) { name }`],
  'mutation inviteUser':                 [IN,  NO,    NO,    NO,    NO,    NO,    NO,  NO,  OK,    NO,  '(input: {email: "$email", name: "A"}) { code }'],
  'mutation createPasswordLink':         [IN,  NO,    NO,    NO,    NO,    NO,    NO,  NO,  OK,    NO,  '(userId: "$user") { code }'],
  'query backupStatus':                  [IN,  NO,    NO,    NO,    NO,    NO,    NO,  NO,  OK,    NO,  '{ enabled }'],
  'mutation updateUser':                 [IN,  NO,    NO,    NO,    NO,    NO,    NO,  NO,  OK,    NO,  '(id: "$user", input: {name: "B"}) { name }'],
  'mutation deleteUser':                 [IN,  NO,    NO,    NO,    NO,    NO,    NO,  NO,  OK,    NO,  '(id: "$member") { name }'],
  'mutation createTodo':                 [IN,  NONE,  NONE,  NO,    OK,    OK,    NO,  OK,  NONE,  OK,  '(input: {title: "a", listId: "$list"}) { title }'],
  'mutation createTodos':                [IN,  NONE,  NONE,  NO,    OK,    OK,    NO,  OK,  NONE,  OK,  '(inputs: [{title: "a", parentId: "$todo"}]) { title }'],
  'mutation quickAddTodo':               [IN,  NONE,  NONE,  NO,    OK,    OK,    NO,  OK,  NONE,  OK,  '(text: "a", listId: "$list") { title }'],
  'mutation createSavedFilter':          [IN,  OK,    OK,    OK,    OK,    OK,    NO,  OK,  OK,    OK,  '(name: "a", query: "p1") { name }'],
  'mutation updateSavedFilter':          [IN,  NONE,  NONE,  NONE,  NONE,  NONE,  NO,  OK,  NONE,  OK,  '(id: "$filter", name: "b") { name }'],
  'mutation deleteSavedFilter':          [IN,  NONE,  NONE,  NONE,  NONE,  NONE,  NO,  OK,  NONE,  OK,  '(id: "$filter") { name }'],
  'mutation updateTodo':                 [IN,  NONE,  NONE,  NO,    OK,    OK,    NO,  OK,  NONE,  OK,  '(id: "$todo", input: {title: "b"}) { title }'],
  'mutation updateTodos':                [IN,  NONE,  NONE,  NO,    OK,    OK,    NO,  OK,  NONE,  OK,  '(ids: ["$todo"], input: {title: "b"}) { title }'],
  'mutation completeTodo':               [IN,  NONE,  NONE,  NO,    OK,    OK,    NO,  OK,  NONE,  OK,  '(id: "$todo") { title }'],
  'mutation deleteTodo':                 [IN,  NONE,  NONE,  NO,    OK,    OK,    NO,  OK,  NONE,  OK,  '(id: "$todo") { title }'],
  'mutation deleteTodos':                [IN,  NONE,  NONE,  NO,    OK,    OK,    NO,  OK,  NONE,  OK,  '(ids: ["$todo"]) { title }'],
  'mutation restoreTodo':                [IN,  NONE,  NONE,  NO,    OK,    OK,    NO,  OK,  NONE,  OK,  '(id: "$trashed") { title }'],
  'mutation moveTodo':                   [IN,  NONE,  NONE,  NO,    OK,    OK,    NO,  OK,  NONE,  OK,  '(id: "$todo", input: {}) { title }'],
  'mutation moveTodos':                  [IN,  NONE,  NONE,  NO,    OK,    OK,    NO,  OK,  NONE,  OK,  '(ids: ["$todo"], input: {}) { title }'],
  'mutation skipOccurrence':             [IN,  NONE,  NONE,  NO,    OK,    OK,    NO,  OK,  NONE,  OK,  '(id: "$todo", dueDate: "2127-01-01") { title }'],
  'mutation renameTag':                  [IN,  OK,    OK,    OK,    OK,    OK,    NO,  OK,  OK,    OK,  '(from: "a", to: "b")'],
  'mutation deleteTag':                  [IN,  OK,    OK,    OK,    OK,    OK,    NO,  OK,  OK,    OK,  '(name: "a")'],
  'mutation createList':                 [IN,  OK,    OK,    OK,    OK,    NO,    NO,  OK,  OK,    OK,  '(input: {name: "a"}) { name }'],
  'mutation updateList':                 [IN,  NONE,  NONE,  NO,    NO,    NO,    NO,  OK,  NONE,  OK,  '(id: "$list", input: {name: "b"}) { name }'],
  'mutation moveList':                   [IN,  NONE,  NONE,  OK,    OK,    OK,    NO,  OK,  NONE,  OK,  '(id: "$list") { name }'],
  'mutation archiveList':                [IN,  NONE,  NONE,  OK,    OK,    OK,    NO,  OK,  NONE,  OK,  '(id: "$list", archived: false) { name }'],
  'mutation createSection':              [IN,  NONE,  NONE,  NO,    OK,    OK,    NO,  OK,  NONE,  OK,  '(listId: "$list", name: "a") { name }'],
  'mutation renameSection':              [IN,  NONE,  NONE,  NO,    OK,    OK,    NO,  OK,  NONE,  OK,  '(id: "$section", name: "b") { name }'],
  'mutation moveSection':                [IN,  NONE,  NONE,  NO,    OK,    OK,    NO,  OK,  NONE,  OK,  '(id: "$section") { name }'],
  'mutation deleteSection':              [IN,  NONE,  NONE,  NO,    OK,    OK,    NO,  OK,  NONE,  OK,  '(id: "$section") { name }'],
  'mutation deleteList':                 [IN,  NONE,  NONE,  NO,    NO,    NO,    NO,  OK,  NONE,  OK,  '(id: "$list") { name }'],
  'mutation restoreList':                [IN,  NONE,  NONE,  NONE,  NONE,  NONE,  NO,  OK,  NONE,  OK,  '(id: "$deleted") { name }'],
  'mutation emptyTrash':                 [IN,  OK,    OK,    OK,    OK,    OK,    NO,  OK,  OK,    OK,  ''],
  'mutation addAttachment':              [IN,  NONE,  NONE,  NO,    OK,    OK,    NO,  OK,  NONE,  OK,  '(todoId: "$todo")'],
  'mutation deleteAttachment':           [IN,  NONE,  NONE,  NO,    OK,    OK,    NO,  OK,  NONE,  OK,  '(id: "$attachment") { size }'],
  'mutation importTodos':                [IN,  NONE,  NONE,  NO,    OK,    NO,    NO,  OK,  NONE,  OK,  '(options: {listId: "$list"})'],
  'mutation createInvitation':           [IN,  NONE,  NONE,  NO,    NO,    NO,    NO,  NO,  NONE,  OK,  '(listId: "$list", role: VIEWER) { code }'],
  'mutation revokeInvitation':           [IN,  NONE,  NONE,  NONE,  NONE,  NO,    NO,  NO,  NONE,  OK,  '(id: "$invitation") { role }'],
  'mutation acceptInvitation':           [IN,  OK,    OK,    OK,    OK,    NO,    NO,  NO,  OK,    OK,  '(code: "$code") { role }'],
  'mutation setMemberRole':              [IN,  NONE,  NONE,  NO,    NO,    NO,    NO,  NO,  NONE,  OK,  '(listId: "$list", userId: "$member", role: OWNER) { role }'],
  'mutation removeMember':               [IN,  NONE,  NONE,  NO,    NO,    NO,    NO,  OK,  NONE,  OK,  '(listId: "$list", userId: "$member")'],
  'mutation addComment':                 [IN,  NONE,  NONE,  NO,    OK,    OK,    NO,  OK,  NONE,  OK,  '(todoId: "$todo", text: "a") { text }'],
  'mutation updateComment':              [IN,  NONE,  NONE,  NO,    NO,    NO,    NO,  OK,  NONE,  OK,  '(id: "$comment", text: "b") { text }'],
  'mutation deleteComment':              [IN,  NONE,  NONE,  NO,    NO,    NO,    NO,  OK,  NONE,  OK,  '(id: "$comment") { text }'],
};
/** These rows end their callers' logins or change their roles, and so get a cast of their own. */
const SPOILS = /logout|changePassword|deleteMe|revokeApiToken|acceptInvitation|setMemberRole|deleteList/;
/** What must exist, so that these queries have something to list. */
const LISTS_OF = {
  'query deletedLists': '$deleted',
  'query notificationChannels': '$channel',
  'query savedFilters': '$filter',
  'query webhooks': '$webhook',
  'query bots': '$bot',
  'query calendarFeeds': '$feed',
};
/** These queries show no id, and so any answer counts as OK. */
const SHOWS_NO_ID = /^query \{ (serverInfo|backupStatus|invitation|latestCursor) /;

// Each field that leads on from a todo, list, comment or event, and each filter that names one.
const NESTED = {
  'Todo.list': 'todo(id: "$todo") { list { id } }',
  'Todo.parent': 'todo(id: "$subtask") { parent { id } }',
  'Todo.subtasks': 'todo(id: "$todo") { subtasks { nodes { id } } }',
  'Todo.nextOccurrence': 'todo(id: "$todo") { nextOccurrence { id } }',
  'Todo.attachments': 'todo(id: "$todo") { attachments { id } }',
  'Todo.comments': 'todo(id: "$todo") { comments { nodes { id } } }',
  'Todo.createdBy': 'todo(id: "$todo") { createdBy { userId } }',
  'Todo.completedBy': 'todo(id: "$todo") { completedBy { userId } }',
  'Todo.assignee': 'todo(id: "$subtask") { assignee { userId } }',
  'Comment.author': 'todo(id: "$todo") { comments { nodes { author { userId } } } }',
  'Event.actor': 'events(filter: {listId: "$list"}) { nodes { actor { userId } } }',
  'Event.member': 'events(filter: {todoId: "$subtask"}) { nodes { member { userId } } }',
  'Event.todo': 'events(filter: {actorId: "$user"}) { nodes { todo { id } } }',
  'Event.changes': 'events(filter: {kinds: [TODO_COMPLETED]}) { nodes { changes { to } } }',
  'TodoList.sections': 'list(id: "$list") { sections { id } }',
  'TodoList.members': 'list(id: "$list") { members { userId } }',
  'TodoList.invitations': 'list(id: "$list") { invitations { id } }',
  'node, of a list': 'node(id: "$list") { id }',
  'filter.listId': 'todos(filter: {listId: "$list"}) { nodes { id } }',
  'filter.parentId': 'todos(filter: {parentId: "$todo"}) { nodes { id } }',
  'filter.assigneeId': 'todos(filter: {assigneeId: "$user"}) { nodes { id } }',
  'filter.sectionId': 'todos(filter: {sectionId: "$section"}) { nodes { id } }',
  'filter.assigned': 'todos(filter: {assigned: true}) { nodes { id } }',
  'filter.archived': 'todos(filter: {archived: false}, orderBy: {field: TITLE, direction: ASC}) { nodes { id } }',
  'filter.trashed': 'todos(filter: {trashed: true}) { nodes { id } }',
  'filter.query': 'todos(filter: {query: "#A list | shared | !/a"}) { nodes { id } }',
  'filter.search': 'todos(filter: {search: "sought"}) { nodes { id } }',
};

// No job runs, so nothing connects to this address.
const MAIL = { SMTP_URL: 'smtp://127.0.0.1:1', MAIL_FROM: 'a@example.com', RUN_JOBS: 'false' };
const provider = useMockProvider();
const server = useServer(() => ({ ALLOW_REGISTRATION: 'true', ...MAIL, ...provider.settings }));

async function tokenOf(user, access) {
  const { createApiToken } = await user.data(
    `mutation { createApiToken(input: {name: "a", access: ${access}}) { secret apiToken { id } } }`,
  );
  return Object.assign(user.with({ authorization: `Bearer ${createApiToken.secret}` }), createApiToken.apiToken);
}

async function newCast() {
  const { owner, editor, viewer, listId } = await household(server);
  const [stranger, former, admin] = await Promise.all(
    ['USER', 'USER', 'ADMIN'].map((role) => server.newUser({ role })),
  );
  await owner.client.data(removal(listId, await share(owner, listId, new Planner(former))));
  const bot = await botIn(owner, listId);
  const [read, write] = [await tokenOf(owner.client, 'READ'), await tokenOf(owner.client, 'WRITE')];
  const callers = [
    server.anonymous,
    stranger,
    former,
    viewer.client,
    editor.client,
    bot.client,
    read,
    write,
    admin,
    owner.client,
  ];
  return { owner, listId, callers, guests: [editor, viewer], token: read.id, botId: idOf(bot) };
}

let usualCast;
beforeAll(async () => {
  usualCast = await newCast();
});

/** What a row names, made anew. */
async function idsFor(text, { owner, listId, token, guests }) {
  const ids = {
    list: listId,
    token,
    user: idOf(owner),
    owner: owner.client.user.email,
    email: `${randomUUID()}@example.com`,
  };
  const wants = (name) => text.includes(`$${name}`);
  const todo = /\$(todo|trashed|attachment|comment)/.test(text) && (await owner.add({ title: 'sought', listId }));
  if (todo) ids.todo = todo.id;
  if (wants('trashed')) ids.trashed = (await owner.trash(todo)).id;
  if (wants('attachment')) ids.attachment = (await upload(owner.client, todo.id)).id;
  if (wants('comment')) ids.comment = (await comment(owner, todo)).id;
  if (wants('section')) ids.section = (await addSections(owner, listId, 'a')).a;
  if (wants('member')) ids.member = idOf(await share(owner, listId, await Planner.on(server)));
  if (wants('invitation')) ids.invitation = (await invite(owner, listId)).invitation.id;
  if (wants('code')) ids.code = (await invite(owner, listId)).code;
  if (wants('channel')) ids.channel = (await addNtfy(owner.client, 'https://ntfy.example/owner')).id;
  if (wants('filter')) ids.filter = (await saveFilter(owner.client, 'a')).id;
  if (wants('bot')) ids.bot = idOf(await newBot(owner.client));
  if (wants('feed')) ids.feed = (await newFeed(owner.client)).id;
  if (wants('webhook') || wants('delivery'))
    ids.webhook = (
      await owner.client.data(CREATE_WEBHOOK, { input: { url: 'https://hook.example' } })
    ).createWebhook.webhook.id;
  if (wants('delivery')) {
    await owner.client.data(`mutation { pingWebhook(id: "${ids.webhook}") }`);
    ids.delivery = (await owner.client.data('{ webhooks { deliveries { id } } }')).webhooks.at(-1).deliveries[0].id;
  }
  if (wants('deleted')) {
    ids.deleted = (await owner.list()).id;
    for (const guest of guests) await share(owner, ids.deleted, guest);
    await owner.call('deleteList', { id: ids.deleted });
  }
  return ids;
}

const filled = (text, ids) => text.replace(/\$(\w+)/g, (_, name) => ids[name]);
const shows = (reply, ids) => (Object.values(ids).some((id) => JSON.stringify(reply).includes(id)) ? OK : BLIND);

async function ask(caller, query, ids) {
  const { body } = await caller.post(filled(query, ids));
  if (body.errors) return body.errors[0].extensions.code;
  return query.startsWith('mutation') || SHOWS_NO_ID.test(query) ? OK : shows(body, ids);
}

/** An editor completes a todo of the owner's, of which only the owner is told. */
async function notifyOwner({ owner, listId, guests: [editor] }) {
  const { id } = await editor.complete(await owner.add({ listId }));
  await runWaitingJobs(server);
  return id;
}

async function attemptNotified(caller, cast) {
  const { streams, notifications } = server.app.services;
  await expect.poll(() => streams.count).toBe(0);
  const stream = watchBySocket(caller, null, { query: NOTIFIED });
  await expect.poll(() => stream.ended ?? streams.count).toBeTruthy();
  if (stream.ended) return stream.ended;
  const id = await notifyOwner(cast);
  // The caller's own notification comes last, and so shows that nothing more is on its way.
  const userId = (await caller.data('{ me { id } }')).me.id;
  if (userId === cast.botId) {
    // A bot can have no notification, so there is no last one to wait for.
    stream.close();
    return shows(await caller.data('{ notifications { nodes { todoId } } }'), { id });
  }
  const last = { userId, key: id, kind: 'REMINDER', text: 'last', actorId: null, todoId: null, listId: null };
  await notifications.write(userId, (tx) => notifications.add(tx, [last]));
  await expect.poll(() => stream.events.at(-1)?.text).toBe('last');
  stream.close();
  return shows(stream.events, { id });
}

async function attempt(row, caller, ids, cast) {
  const [operation, field] = row.split(' ');
  if (field === 'addAttachment') return (await postForm(caller, uploadForm(ids.todo))).code;
  if (field === 'importTodos') return (await new Mover(caller).tryImport('a', { listId: ids.list })).code;
  if (field === 'exportTodos') {
    const code = await caller.code(EXPORT, { format: 'CSV', listId: ids.list });
    return code === OK ? shows(`${await new Mover(caller).export('CSV', ids.list)}`, ids) : code;
  }
  if (field === 'tags') await cast.owner.add({ listId: ids.list, tags: [ids.list] });
  if (field === 'notifications') await notifyOwner(cast);
  if (field === 'notified') return attemptNotified(caller, cast);
  if (operation !== 'subscription') return ask(caller, `${operation} { ${field} ${TABLE[row].at(-1)} }`, ids);
  const since = (await caller.post('{ changes { cursor } }')).body.data?.changes.cursor;
  const { id } = await cast.owner.add({ listId: cast.listId });
  const stream = watchBySocket(caller, since);
  await expect.poll(() => stream.ended ?? stream.events[0]).toBeDefined();
  return stream.ended ?? shows(stream.events, { id });
}

test('every root field has a row, and so has every field that leads on from a todo, list, comment or event', () => {
  const schema = buildSchema();
  const fields = ['query', 'mutation', 'subscription'].flatMap((operation) =>
    Object.keys(schema.getRootType(operation).getFields()).map((field) => `${operation} ${field}`),
  );
  expect(Object.keys(TABLE).sort()).toEqual(fields.sort());
  const nested = ['Todo', 'TodoList', 'Comment', 'Event'].flatMap((type) =>
    Object.values(schema.getType(type).getFields())
      .filter((field) => getNamedType(field.type).getFields && field.name !== 'recurrence')
      .map(({ name }) => `${type}.${name}`),
  );
  expect(Object.keys(NESTED)).toEqual(expect.arrayContaining(nested));
});

test.each(Object.keys(TABLE))('%s allows exactly those whom the table names', async (row) => {
  let cast = SPOILS.test(row) ? await newCast() : usualCast;
  const needs = `${TABLE[row].at(-1)} ${row.startsWith('query') ? '$todo' : ''} ${LISTS_OF[row] ?? ''}`;
  let ids = await idsFor(needs, cast);
  const outcomes = {};
  for (const [index, name] of CALLERS.entries()) {
    outcomes[name] = await attempt(row, cast.callers[index], ids, cast);
    if (outcomes[name] !== OK || name === 'owner' || row.startsWith('query')) continue;
    if (row.endsWith('deleteList')) cast = await newCast();
    ids = await idsFor(needs, cast);
  }
  expect(outcomes).toEqual(Object.fromEntries(CALLERS.map((name, index) => [name, TABLE[row][index]])));
});

test('every nested way shows a shared list to its members, and a private one to its owner alone', async () => {
  const cast = await newCast();
  const { owner, callers } = cast;
  for (const listId of [(await owner.list()).id, cast.listId]) {
    const ids = await idsFor('$attachment $comment $invitation $section', { ...cast, listId });
    ids.trashed = (await owner.trash(await owner.add({ listId }))).id;
    ids.subtask = (await owner.add({ parentId: ids.todo, assigneeId: ids.user })).id;
    await owner.move({ id: ids.todo }, { sectionId: ids.section });
    const repeated = { status: 'COMPLETED', dueDate: '2126-01-01', recurrence: { rule: 'FREQ=DAILY' } };
    ids.next = (await owner.edit({ id: ids.todo }, repeated)).nextOccurrence.id;
    for (const [way, query] of Object.entries(NESTED)) {
      const guest = listId === cast.listId && way !== 'TodoList.invitations' ? OK : BLIND;
      const outcomes = await Promise.all(callers.map((caller) => ask(caller, `{ ${query} }`, ids)));
      expect(outcomes, way).toEqual([IN, BLIND, BLIND, guest, guest, guest, OK, OK, BLIND, OK]);
    }
  }
});

test('what hangs on a todo is asked for anew, and so is empty if the user was removed after the todo was read', async () => {
  const { owner, editor, listId } = await household(server);
  const todo = await owner.add({ listId });
  await Promise.all([owner.add({ parentId: todo.id }), comment(owner, todo), upload(owner.client, todo.id)]);
  const { todoReading, comments, attachments, members } = server.app.services;
  const lengths = async () => [
    (await todoReading.subtasksOf(idOf(editor), todo, {})).items.length,
    (await comments.ofTodo(idOf(editor), todo, {})).items.length,
    (await attachments.ofTodo(idOf(editor), todo)).length,
    (await members.ofList(idOf(editor), { id: listId })).length,
  ];
  expect(await lengths()).toEqual([1, 1, 1, 3]);
  await owner.client.data(removal(listId, editor));
  expect(await lengths()).toEqual([0, 0, 0, 0]);
});

test('an admin’s API token cannot manage or look up users', async () => {
  const script = await tokenOf(await server.admin(), 'WRITE');
  const { id } = (await server.newUser()).user;
  expect([
    await script.code('{ users { totalCount } }'),
    await script.code(`mutation { deleteUser(id: "${id}") { id } }`),
  ]).toEqual([NO, NO]);
  expect(await script.data(`{ node(id: "${id}") { id } }`)).toEqual({ node: null });
});

test('access is judged before input', async () => {
  const create = 'mutation { createTodo(input: {title: ""}) { id } }';
  const reader = await tokenOf(await server.admin(), 'READ');
  expect([await server.anonymous.code(create), await reader.code(create)]).toEqual([IN, NO]);
});

test('a public field does not open a guarded one beside it', async () => {
  const { status, body } = await server.anonymous.post(
    'mutation { requestPasswordReset(email: "a@example.com") emptyTrash }',
  );
  expect([status, body.data]).toEqual([401, undefined]);
});
