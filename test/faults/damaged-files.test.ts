import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { FILES, TODOIST } from '../support/foreign-files.ts';
import { useServer } from '../support/server.ts';
import { imported, Mover, unzip, zipOf } from '../support/transfer.ts';

const SEED = Number(process.env.MUTATION_SEED ?? 20_260_408);
const RUNS = Number(process.env.MUTATION_RUNS ?? 60);
const INSERTS = [
  ...'\0"\\,;:=[]{}\n -+0',
  '\xff',
  '9'.repeat(12),
  '0000',
  '9999',
  'null',
  '__proto__',
  'constructor',
  '\\ud800',
  '\\u0000',
  'a'.repeat(3000),
];
const EDITS = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(12), fc.nat(4), fc.constantFrom(...INSERTS)), {
  minLength: 1,
  maxLength: 4,
});

function mutated(bytes, edits) {
  let text = Buffer.from(bytes).toString('latin1');
  for (const [place, length, kind, insert] of edits) {
    const at = place % (text.length + 1);
    const [before, rest] = [text.slice(0, at), text.slice(at)];
    text =
      before +
      [
        rest.slice(length),
        insert + rest,
        rest.slice(0, 10 * length) + rest,
        rest.replace(/\w+/, () => insert),
        rest.replace(/\d{4}/, length % 2 ? '9999' : '0001'),
      ][kind];
  }
  return Buffer.from(text, 'latin1');
}

const server = useServer({ RUN_JOBS: 'false' });

const MUTATORS = {
  ...Object.fromEntries(
    Object.entries(FILES).map(([format, file]) => [format, async () => (edits) => mutated(file, edits)]),
  ),
  async 'a zip’s bytes'() {
    const backup = await zipOf({ 'a [1].csv': TODOIST }, { mtime: new Date(2027, 0) });
    return (edits) => mutated(backup, edits);
  },
  async 'our archive’s sections'() {
    const { mover } = await imported(server, TODOIST, { name: 'a [1].csv', keepSections: true });
    const files = await unzip(await mover.export('TODOQL'));
    return (edits) => zipOf({ ...files, 'sections.jsonl': mutated(files['sections.jsonl'], edits.slice(0, 1)) });
  },
  async 'our archive’s contents'() {
    const files = await unzip(await (await imported(server, FILES.ICALENDAR)).mover.export('TODOQL'));
    return (edits) => {
      const name = edits[0][0] % 4 ? 'todos.jsonl' : 'todoql.json';
      return zipOf({ ...files, [name]: mutated(files[name], edits) });
    };
  },
};

test.each(Object.keys(MUTATORS))(
  `damage to %s gives a report or a VALIDATION_ERROR (seed ${SEED})`,
  { timeout: 4000 * RUNS },
  async (name) => {
    const [mover, mutate] = [await Mover.on(server), await MUTATORS[name]()];
    const codes = new Set();
    for (const edits of await fc.sample(EDITS, { seed: SEED, numRuns: RUNS })) {
      const { code, message } = await mover.tryImport(await mutate(edits), {
        dryRun: true,
        keepSections: edits.length % 2 === 0,
        timeZone: 'Pacific/Kiritimati',
      });
      expect(code, `${message} ${JSON.stringify(edits).slice(0, 500)}`).toMatch(/^(OK|VALIDATION_ERROR)$/);
      codes.add(code);
    }
    // Or the damage would be too great to reach the parts that store.
    expect(codes).toContain(name === 'a zip’s bytes' ? 'VALIDATION_ERROR' : 'OK');
  },
);
