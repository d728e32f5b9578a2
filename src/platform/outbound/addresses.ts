import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';

type Address = ipaddr.IPv4 | ipaddr.IPv6;
type Range = readonly [Address, number];

const GLOBAL_UNICAST = ipaddr.parseCIDR('2000::/3');
const NAT64 = ipaddr.parseCIDR('64:ff9b::/96');
// Azure's host answers its virtual machines at this address, although the address is in a public range.
const AZURE_HOST = ipaddr.parseCIDR('168.63.129.16/32');

/** Accepts only the standard spellings. An IPv4-mapped address is returned as the IPv4 address that it reaches. */
function parseAddress(text: string): Address | undefined {
  if (isIP(text) === 4) return ipaddr.parse(text);
  // The URL parser respells ::1.2.3.4, which ipaddr.js would mistake for an IPv4-mapped address.
  const host = isIP(text) === 6 ? URL.parse(`http://[${text}]`)?.hostname : undefined;
  return host === undefined ? undefined : ipaddr.process(host.slice(1, -1));
}

function parseRange(text: string): Range | undefined {
  const [, base = '', bits] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  const address = parseAddress(base);
  if (!address) return undefined;
  const width = address.kind() === 'ipv4' ? 32 : 128;
  const hostBits = bits === undefined ? 0 : (isIP(base) === 4 ? 32 : 128) - Number(bits);
  return hostBits >= 0 && hostBits <= width ? [address, width - hostBits] : undefined;
}

/** Whether the text is an IP address, or a range such as 10.0.0.0/8. */
export function isAddressOrRange(text: string): boolean {
  return parseRange(text) !== undefined;
}

function isWithin(address: Address, [base, bits]: Range): boolean {
  return address.kind() === base.kind() && address.match(base, bits);
}

function isPublic(address: Address): boolean {
  // A network without IPv4 reaches IPv4 hosts through NAT64. The last four bytes are the host's address.
  if (isWithin(address, NAT64)) return isPublic(ipaddr.fromByteArray(address.toByteArray().slice(12)));
  if (address.range() !== 'unicast') return false;
  return address.kind() === 'ipv4' ? !isWithin(address, AZURE_HOST) : isWithin(address, GLOBAL_UNICAST);
}

/** Returns the check of an IP address: it must be public, or within one of the `exceptions`. */
export function addressCheck(exceptions: readonly string[]): (address: string) => boolean {
  const ranges = exceptions.map(parseRange).filter((range) => range !== undefined);
  return (text) => {
    const address = parseAddress(text);
    return address !== undefined && (isPublic(address) || ranges.some((range) => isWithin(address, range)));
  };
}

/** The URL's host, if that is an IP address and not a name. */
export function writtenAddress({ hostname }: URL): string | undefined {
  const host = hostname.replace(/^\[|\]$/g, '');
  return isIP(host) === 0 ? undefined : host;
}
