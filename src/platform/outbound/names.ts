import { lookup, Resolver } from 'node:dns/promises';
import { readFile } from 'node:fs/promises';
import { isIP } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';

/** Where names are looked up. */
export interface NameSources {
  readonly hostsFile: string;
  /** Without these, the system's DNS servers are asked. */
  readonly dnsServers?: readonly string[];
  /** The system's resolver, which also knows search domains and mDNS. */
  readonly system: (name: string) => Promise<string[]>;
}

const SYSTEM_SOURCES: NameSources = {
  hostsFile: process.platform === 'win32' ? 'C:/Windows/System32/drivers/etc/hosts' : '/etc/hosts',
  system: async (name) => (await lookup(name, { all: true })).map(({ address }) => address),
};

/** How long to wait for the other family's addresses, once those of IPv4 or IPv6 have come. */
const OTHER_FAMILY_MS = 1000;

const oneAtATime = pLimit(1);

/**
 * Returns a name's addresses, or none. Node's own lookup blocks a thread for as long as the name's DNS server likes, and
 * only two lookups run at once: a user's slow names would hold up the names of the database and of everyone else. So
 * DNS is asked directly, which takes no thread. With `local`, a name that DNS denies goes to the system's resolver.
 */
export async function findAddresses(
  name: string,
  { local, signal }: { readonly local: boolean; readonly signal: AbortSignal },
  sources = SYSTEM_SOURCES,
): Promise<string[]> {
  if (/(^|\.)localhost\.?$/.test(name)) return ['127.0.0.1', '::1'];
  const listed = addressesIn(await readFile(sources.hostsFile, 'utf8').catch(() => ''), name);
  if (listed.length > 0) return listed;
  const { addresses, denied } = await askDns(name, signal, sources.dnsServers);
  if (!denied || !local) return addresses;
  return oneAtATime(() => (signal.aborted ? [] : sources.system(name).catch(() => [])));
}

function addressesIn(hostsFile: string, name: string): string[] {
  if (!hostsFile.toLowerCase().includes(name)) return [];
  return hostsFile.split('\n').flatMap((line) => {
    const [address = '', ...names] = line.replace(/#.*/, '').trim().toLowerCase().split(/\s+/);
    return isIP(address) !== 0 && names.includes(name) ? [address] : [];
  });
}

async function askDns(
  name: string,
  signal: AbortSignal,
  servers: readonly string[] | undefined,
): Promise<{ addresses: string[]; denied: boolean }> {
  const resolver = new Resolver({ timeout: 2000, tries: 3 });
  if (servers) resolver.setServers(servers);
  const cancel = (): void => resolver.cancel();
  signal.addEventListener('abort', cancel);
  const questions = [resolver.resolve4(name), resolver.resolve6(name)];
  // Some routers never answer a question for IPv6 addresses.
  Promise.any(questions)
    .then(() => sleep(OTHER_FAMILY_MS, undefined, { ref: false }))
    .then(cancel, () => {});
  const answers = await Promise.allSettled(questions);
  signal.removeEventListener('abort', cancel);
  return {
    addresses: answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : [])),
    denied: answers.every((answer) => answer.status === 'rejected' && !/TIMEOUT|CANCELLED/.test(answer.reason.code)),
  };
}
