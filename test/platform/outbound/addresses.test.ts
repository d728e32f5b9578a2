import { expect, test } from 'vitest';
import { addressCheck, isAddressOrRange } from '../../../src/platform/outbound/addresses.ts';
import { Outbound, outboundUrlInput } from '../../../src/platform/outbound/outbound.ts';

// These tests open no socket.

const words = (text) => text.trim().split(/\s+/);

test('public addresses are allowed, also when they are mapped or behind NAT64', () => {
  const addresses = words('1.1.1.1 100.128.0.1 172.32.0.1 2606:4700::1111 ::ffff:1.1.1.1 64:ff9b::101:101');
  expect(addresses.filter(addressCheck([]))).toEqual(addresses);
});

test.each([
  ['this machine', '127.0.0.1 127.9.9.9 0.0.0.0 0.1.2.3 ::1 ::'],
  ['private networks', '10.0.0.1 172.16.0.1 172.31.255.255 192.168.1.1 fc00::1 fd12::1 fec0::1'],
  ['link-local and cloud hosts', '169.254.169.254 fe80::1 fe80::1%eth0 fd00:ec2::254 168.63.129.16 192.0.0.192'],
  ['carrier-grade NAT', '100.64.0.1 100.100.100.200 100.127.255.255'],
  ['multicast and reserved', '224.0.0.1 255.255.255.255 240.0.0.1 198.18.0.1 192.0.2.1 ff02::1 2001:db8::1 4000::1'],
  ['private IPv4 within IPv6', '::ffff:127.0.0.1 ::ffff:a00:1 ::ffff:0:a00:1 64:ff9b::a00:1 64:ff9b:1::101:101'],
  ['tunnels', '2002:7f00:1:: 2002:101:101:: 2001:0:101:101:: ::127.0.0.1 ::1.1.1.1 ::101:101'],
  ['what is no address', 'localhost 1.1.1 0x1010101 01.1.1.1 1.1.1.1/32'],
])('refused: %s', (_, addresses) => {
  expect(words(addresses).filter(addressCheck([]))).toEqual([]);
});

test('exceptions may mix addresses and ranges of both families, and allow nothing beside them', () => {
  const isAllowed = addressCheck(words('fd00::/8 192.168.1.0/24 10.0.0.5 0:0:0:0:0:0:0:1 ::ffff:172.16.0.0/120'));
  const allowed = words('192.168.1.255 ::ffff:192.168.1.7 10.0.0.5 fd12::1 ::1 172.16.0.9 1.1.1.1');
  const refused = words('192.168.2.0 10.0.0.6 fc00::1 127.0.0.1 172.16.1.0 64:ff9b::a00:5');
  expect([...allowed, ...refused].filter(isAllowed)).toEqual(allowed);
  expect(addressCheck(['::/0'])('10.0.0.1')).toBe(false);
});

test('an exception must be an address or a range in a standard spelling', () => {
  const bad = words(
    'ntfy.lan * 10 10.0/8 010.0.0.1 10.0.0.0/33 10.0.0.0/ 10.0.0.0/8/8 ::/129 ::ffff:0:0/95 10.0.0.1:80',
  );
  expect(bad.filter(isAddressOrRange)).toEqual([]);
});

test.each(
  words('127.0.0.1 2130706433 0x7f.1 0177.0.0.1 127.1 127.0.0.1. [::1] [::ffff:10.0.0.1] １０.0.0.1 169.254.169.254'),
)('http://%s cannot be saved, and the error names the setting', (host) => {
  const outbound = new Outbound({ OUTBOUND: true, OUTBOUND_ALLOW: [] });
  expect(() => outbound.assertAllowed(outboundUrlInput.parse(`http://${host}/a`), ['url'])).toThrow(
    expect.objectContaining({ code: 'VALIDATION_ERROR', message: expect.stringMatching(/^url: .*OUTBOUND_ALLOW/) }),
  );
});

test('a URL is http or https, of a bounded length, and has no credentials', () => {
  const long = ['a'.repeat(2000), 'é'.repeat(400)].map((path) => `https://example.com/${path}`);
  const bad = ['', 'example.com/a', 'file:///a', 'ftp://example.com', 'https://a:b@example.com', ...long];
  expect(bad.filter((url) => outboundUrlInput.safeParse(url).success)).toEqual([]);
  expect(outboundUrlInput.parse(' HTTPS://Example.com:443/a b\0c?d#e ')).toBe('https://example.com/a%20b%00c?d');
});
