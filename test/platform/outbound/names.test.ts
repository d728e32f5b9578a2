import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { findAddresses } from '../../../src/platform/outbound/names.ts';
import { scratchFolder } from '../../support/process.ts';

const [A, AAAA] = [1, 28];
const RECORDS = { [A]: [192, 0, 2, 1], [AAAA]: [0x20, 1, 0x0d, 0xb8, ...Array(11).fill(0), 1] };

/** A DNS server on loopback. A name's first label says what it does: `both`, `four` (ignores AAAA), `silent`, or else denies it. */
async function nameSources(system = async () => ['10.0.0.9']) {
  const asked = [];
  const socket = createSocket('udp4').on('message', (query, { port, address }) => {
    const label = query.toString('latin1', 13, 13 + query[12]);
    const nameEnd = query.indexOf(0, 12);
    const type = query.readUInt16BE(nameEnd + 1);
    asked.push(label);
    if (label === 'silent' || (label === 'four' && type === AAAA)) return;
    const data = label === 'both' || label === 'four' ? RECORDS[type] : undefined;
    const head = [query[0], query[1], 0x81, data ? 0x80 : 0x83, 0, 1, 0, data ? 1 : 0, 0, 0, 0, 0];
    const answer = data ? [0xc0, 12, 0, type, 0, 1, 0, 0, 0, 0, 0, data.length, ...data] : [];
    socket.send(Buffer.from([...head, ...query.subarray(12, nameEnd + 5), ...answer]), port, address);
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  const stop = new AbortController();
  onTestFinished(() => {
    stop.abort();
    socket.close();
  });
  const hostsFile = join(scratchFolder(), 'hosts');
  writeFileSync(hostsFile, '# 10.0.0.1 nas\r\n10.0.0.2\tother NAS # both.test\r\nfd00::2 nas\n10.0.0.3 nasty\n');
  const sources = { hostsFile, dnsServers: [`127.0.0.1:${socket.address().port}`], system };
  return { asked, stop, find: (name, local = false) => findAddresses(name, { local, signal: stop.signal }, sources) };
}

test('the hosts file comes before DNS', async () => {
  const { find, asked } = await nameSources();
  expect([await find('nas'), asked]).toEqual([['10.0.0.2', 'fd00::2'], []]);
});

test('DNS gives both families, or the one for which it answers', async () => {
  const { find } = await nameSources();
  expect(await find('both.test')).toEqual(['192.0.2.1', '2001:db8::1']);
  expect(await find('four.test')).toEqual(['192.0.2.1']);
});

test('a name that DNS denies goes to the system only if local names are wanted', async () => {
  const { find } = await nameSources();
  expect([await find('printer.test'), await find('printer.test', true)]).toEqual([[], ['10.0.0.9']]);
});

test('names whose DNS is silent hold up no other lookup, and never reach the system', async () => {
  const { find, asked, stop } = await nameSources();
  let ended = 0;
  const slow = Array.from({ length: 20 }, (_, index) => find(`silent.${index}.test`, true).finally(() => ended++));
  await expect.poll(() => asked.length).toBeGreaterThanOrEqual(40);
  await Promise.all([find('both.test'), lookup('localhost')]);
  expect(ended).toBe(0);
  stop.abort();
  expect((await Promise.all(slow)).flat()).toEqual([]);
});

test('the system is asked for one name at a time', async () => {
  const waiting = [];
  const { find, asked } = await nameSources(() => new Promise((resolve) => waiting.push(resolve)));
  const found = Promise.all([find('a.test', true), find('b.test', true)]);
  await expect.poll(() => asked.length).toBe(4);
  await find('both.test');
  expect(waiting).toHaveLength(1);
  waiting[0](['10.0.0.1']);
  await expect.poll(() => waiting).toHaveLength(2);
  waiting[1](['10.0.0.1']);
  await found;
});
