import { expect, test } from 'vitest';
import { NOTIFICATION_KINDS } from '../../src/features/notifications/notification.ts';
import { NOT_PUBLIC } from '../../src/platform/outbound/exchange.ts';
import { ApiError } from '../../web/api/api-error.ts';
import {
  explainChannelFault,
  failureOf,
  suggestTopic,
  topicParts,
} from '../../web/notifications/channels/channel-words.ts';
import { KIND_NAMES, kindsInWords } from '../../web/notifications/kinds.ts';
import { arrivalsIn, routeOf, withArrival, withRead } from '../../web/notifications/notification-list.ts';
import { deviceName, obstacleTo, repairOf } from '../../web/notifications/push/push-rules.ts';
import { isAppWindow, readPush } from '../../web/worker/push-message.ts';

const item = (id, readAt = null) => ({ id, createdAt: `2027-01-0${id}`, readAt });
const listOf = (...items) => ({ items, unreadCount: items.filter(({ readAt }) => !readAt).length, hasOlder: false });

test('a notification that arrives twice is counted once', () => {
  const once = withArrival(listOf(item('1')), item('2'));
  expect(withArrival(once, item('2'))).toEqual(listOf(item('2'), item('1')));
});

test('reading lowers the count only for what was unread, and leaves older unread ones counted', () => {
  const list = { ...listOf(item('3'), item('2', 'then'), item('1')), unreadCount: 9 };
  expect(withRead(list, ['3', '2', '7'], 'now')).toMatchObject({
    items: [item('3', 'now'), item('2', 'then'), item('1')],
    unreadCount: 8,
  });
});

test('a load brings as arrivals only what is new and unread, and no older page', () => {
  const next = listOf(item('5'), item('4', 'read elsewhere'), item('3'), item('2'));
  expect(arrivalsIn(next, listOf(item('3')))).toEqual([item('5')]);
});

test('a notification leads to its todo, or else to its list unless that was lost', () => {
  expect(routeOf({ kind: 'ASSIGNED', todoId: 't', listId: 'l' })).toBe('#/notifications?todo=t');
  expect(routeOf({ kind: 'MEMBER_JOINED', todoId: null, listId: 'l' })).toBe('#/list/l');
  expect(routeOf({ kind: 'LIST_LOST', todoId: null, listId: 'l' })).toBeNull();
});

test('every kind of the server has words', () => {
  expect(KIND_NAMES).toEqual(NOTIFICATION_KINDS);
  expect([KIND_NAMES, [], ['COMMENTED', 'REMINDER']].map(kindsInWords)).toEqual([
    'everything',
    'nothing',
    'reminders and comments',
  ]);
});

test('a failure is told without its status, and a server without mail is none', () => {
  const lastError = 'The push service failed (HTTP 503).';
  expect(failureOf({ type: 'WEB_PUSH', lastError }, false)).toBe('The push service failed.');
  expect(failureOf({ type: 'MAIL', lastError: 'Off.' }, false)).toBeNull();
  expect(failureOf({ type: 'MAIL', lastError: 'Refused.' }, true)).toBe('Refused.');
});

test('a private address gets the same words when it is saved and when it is sent to', () => {
  const extensions = { code: 'VALIDATION_ERROR', issues: [{ path: ['input', 'url'], message: NOT_PUBLIC }] };
  const words = explainChannelFault(new ApiError({ message: '', extensions }));
  expect(words).toMatch(/private network.*OUTBOUND_ALLOW/);
  expect(failureOf({ type: 'NTFY', lastError: NOT_PUBLIC }, true)).toBe(words);
});

test('no two suggested topics are alike', () => {
  expect(new Set(Array.from({ length: 100 }, suggestTopic)).size).toBe(100);
});

test.each([
  ['https://NTFY.sh/todos', { name: 'todos', ownServer: null }],
  ['http://nas.local:8080/ntfy/todos/', { name: 'todos', ownServer: 'http://nas.local:8080/ntfy' }],
])('%s is split as the ntfy app asks for it', (url, parts) => {
  expect(topicParts(url)).toEqual(parts);
});

const MAC = 'Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 Version/18.1 Safari/605.1.15';
const ABLE = { isSecure: true, hasPush: true, isDenied: false, isInstalled: false, userAgent: MAC, touchPoints: 0 };

test.each([
  [null, {}],
  ['plainHttp', { isSecure: false, hasPush: false, touchPoints: 5 }],
  ['homeScreen', { hasPush: false, touchPoints: 5 }],
  ['oldIos', { hasPush: false, touchPoints: 5, isInstalled: true }],
  [null, { touchPoints: 5, isInstalled: true }],
  ['noPush', { hasPush: false }],
  ['denied', { isDenied: true }],
])('the obstacle to push is %s with %o', (obstacle, facts) => {
  expect(obstacleTo({ ...ABLE, ...facts })).toBe(obstacle);
});

test.each([
  ['Safari on Mac', MAC, 0],
  ['Safari on iPad', MAC, 5],
  ['Chrome on Android', 'Mozilla/5.0 (Linux; Android 10; K) Chrome/130.0.0.0 Mobile Safari/537.36', 5],
  ['Edge on Windows', 'Mozilla/5.0 (Windows NT 10.0) Chrome/130.0.0.0 Safari/537.36 Edg/130.0.0.0', 0],
  ['A browser', '', 0],
])('a device is named %s', (name, userAgent, touchPoints) => {
  expect(deviceName({ userAgent, touchPoints })).toBe(name);
});

test.each([
  ['none', {}],
  ['turnOff', { hasChannel: false }],
  ['turnOff', { isPermitted: false, endpoint: undefined }],
  ['add', { hasChannel: false, loginId: 'new' }],
  ['add', { loginId: 'new' }],
  ['resubscribe', { hasChannel: false, endpoint: undefined }],
  ['resubscribe', { serverKey: 'new' }],
])('push that was on needs %s after %o', (repair, change) => {
  const record = { channelId: 'c', endpoint: 'e', serverKey: 'k', loginId: 'l', kinds: [] };
  expect(repairOf(record, { ...record, isPermitted: true, hasChannel: true, ...change })).toBe(repair);
});

test.each([undefined, '', 'text', 'null', '7', '[]', '{"title":{},"body":5,"page":[],"tag":null}'])(
  'the push %s still shows something',
  (payload) => {
    const fallback = { title: 'TodoQL', body: 'You have a new notification.', route: '#/notifications', tag: '' };
    expect(readPush(payload)).toEqual(fallback);
  },
);

test.each([
  ['todo/0a-1', '#/todo/0a-1'],
  ['list/0a-1', '#/list/0a-1'],
  ['https://elsewhere.test/', '#/notifications'],
  ['todo/../../x', '#/notifications'],
  ['join/code', '#/notifications'],
])('a push for the page %s leads to %s', (page, route) => {
  expect(readPush(JSON.stringify({ title: 'T', body: '', page, tag: 'x' }))).toEqual({
    title: 'T',
    body: '',
    route,
    tag: 'x',
  });
});

test('only a window of this app counts as open, under whatever path', () => {
  const isApp = (path) => isAppWindow(`https://home.test${path}`, 'https://home.test/todos/app/');
  expect(['/todos/app/', '/todos/app/?a#/today', '/todos/app/index.html#/'].map(isApp)).toEqual([true, true, true]);
  expect(['/app/', '/todos/graphql', '/todos/app/icon.svg'].map(isApp)).toEqual([false, false, false]);
});
