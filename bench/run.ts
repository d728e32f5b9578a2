import { constants } from 'node:os';
import { findChromium } from './chromium.ts';
import { assertWrk } from './load.ts';
import { type Options, parseOptions, USAGE } from './options.ts';
import { printHardware } from './report.ts';
import { Rig } from './rig.ts';
import { app } from './scenarios/app.ts';
import { basic } from './scenarios/basic.ts';
import { caldav } from './scenarios/caldav.ts';
import { compare } from './scenarios/compare.ts';
import { filters } from './scenarios/filters.ts';
import { growth } from './scenarios/growth.ts';
import { history } from './scenarios/history.ts';
import { neighbours } from './scenarios/neighbours.ts';
import { notifications } from './scenarios/notifications.ts';
import { organise } from './scenarios/organise.ts';
import { sharing } from './scenarios/sharing.ts';
import { soak } from './scenarios/soak.ts';
import { start } from './scenarios/start.ts';
import { streams } from './scenarios/streams.ts';
import { transfer } from './scenarios/transfer.ts';
import { web } from './scenarios/web.ts';

const SCENARIOS = {
  compare,
  app,
  basic,
  start,
  soak,
  growth,
  history,
  organise,
  filters,
  streams,
  sharing,
  notifications,
  transfer,
  caldav,
  neighbours,
  web,
};

if (process.argv.includes('--help')) {
  console.log(USAGE);
  process.exit(0);
}

let options: Options;
try {
  options = parseOptions(process.argv.slice(2));
  if (process.platform !== 'linux') throw new Error('The benchmarks need Linux: they read memory from /proc.');
  if (['compare', 'app', 'basic', 'soak'].includes(options.scenario)) assertWrk();
  if (options.scenario === 'web') findChromium();
} catch (error) {
  console.error(`${(error as Error).message}\n\n${USAGE}`);
  process.exit(2);
}

const rig = new Rig(options.profile, options.installed);
let ending = false;

/** The first reason to end counts. What then fails under the scenario's feet is not news. */
async function end(code: number, error?: unknown): Promise<void> {
  if (ending) return;
  ending = true;
  if (error) console.error(error);
  await rig.close().catch(console.error);
  process.exit(code);
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.on(signal, () => end(128 + constants.signals[signal]));
}
process.on('uncaughtException', (error) => end(1, error));

try {
  await rig.migrate();
  await SCENARIOS[options.scenario](rig, options);
  await printHardware(rig);
  await end(0);
} catch (error) {
  await end(1, error);
}
