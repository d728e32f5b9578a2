import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { WORKLOADS } from './workloads.ts';

export const SERVERS = {
  todoql: 'TodoQL',
  mercurius: 'Mercurius',
  postgraphile: 'PostGraphile',
  apollo: 'Apollo Server',
  uncached: 'TodoQL, cache off',
  release: '0.2.0',
  'release-uncached': '0.2.0, cache off',
};

/** The flags of each scenario, with their defaults. */
const FLAGS = {
  compare: {
    servers: Object.keys(SERVERS).join(),
    workloads: Object.keys(WORKLOADS).join(),
    rounds: '21',
    seconds: '1',
    'warm-up': '4',
    chart: '',
  },
  basic: { rounds: '11', seconds: '1', 'warm-up': '3' },
  app: { rounds: '5', seconds: '2', 'warm-up': '4' },
  start: { rounds: '9' },
  soak: { seconds: '300' },
  growth: { seconds: '2', todos: '1000000' },
  history: { seconds: '1' },
  organise: { rounds: '9', todos: '100000' },
  filters: { rounds: '3', todos: '100000', only: '' },
  streams: { seconds: '15', streams: '5000' },
  sharing: { seconds: '15' },
  notifications: { seconds: '12' },
  transfer: {},
  caldav: {},
  neighbours: { only: '' },
  web: { rounds: '15' },
};

export type Scenario = keyof typeof FLAGS;
export type Options = ReturnType<typeof parseOptions>;

export const USAGE = `Usage: npm run bench -- [scenario] [flags] [--profile DIR] [--package DIR]

${Object.entries(FLAGS)
  .map(([scenario, flags]) => {
    const listed = Object.entries(flags).map(
      ([name, value]) => `--${name} ${value || (name === 'only' ? 'TEXT' : 'FILE')}`,
    );
    return `  ${scenario.padEnd(13)} ${listed.join(' ')}`;
  })
  .join('\n')}`;

export function parseOptions(args: string[]) {
  const named = args[0] !== undefined && !args[0].startsWith('-');
  const [scenario = 'compare'] = named ? oneOf(FLAGS, 'The scenario', args.slice(0, 1)) : [];
  const flags = Object.entries({ ...FLAGS[scenario], profile: '', package: '' });
  const options = Object.fromEntries(flags.map(([name, value]) => [name, { type: 'string' as const, default: value }]));
  const { values } = parseArgs({ args: args.slice(named ? 1 : 0), options });

  const number = (name: string, min: number, max: number): number => {
    const value = Number(values[name] ?? min);
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    throw new Error(`--${name} must be a whole number from ${min} to ${max}.`);
  };
  const chart = values.chart ? resolve(values.chart) : undefined;
  if (chart && !existsSync(dirname(chart))) throw new Error(`--chart: there is no folder ${dirname(chart)}.`);
  const installed = values.package ? resolve(values.package) : undefined;
  if (installed && !existsSync(join(installed, 'dist/src/cli.js')))
    throw new Error(`--package: ${installed} is not the folder of an installed TodoQL.`);
  return {
    scenario,
    servers: oneOf(SERVERS, '--servers', values.servers?.split(',')),
    workloads: oneOf(WORKLOADS, '--workloads', values.workloads?.split(',')),
    rounds: number('rounds', 1, 50),
    seconds: number('seconds', 1, 3600),
    warmUp: number('warm-up', 1, 60),
    todos: number('todos', 20_000, 10_000_000),
    streams: number('streams', 100, 10_000),
    chart,
    installed,
    only: values.only ?? '',
    profile: values.profile ? resolve(values.profile) : undefined,
  };
}

function oneOf<Choices extends object>(choices: Choices, what: string, names: string[] = []): (keyof Choices)[] {
  const unknown = names.find((name) => !Object.hasOwn(choices, name));
  if (unknown === undefined) return [...new Set(names)] as (keyof Choices)[];
  throw new Error(`${what} must be among ${Object.keys(choices).join(', ')}, and "${unknown}" is not.`);
}
