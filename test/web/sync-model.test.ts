import { isDeepStrictEqual } from 'node:util';
import { describe, expect, test } from 'vitest';
import { isDone } from '../../web/plan/plan.ts';
import { useServer } from '../support/server.ts';
import { useBrowserGlobals } from './support/device.ts';
import { FAULTS } from './support/network.ts';
import { complete, serverPlan, shapeOf } from './support/plans.ts';
import { CHORE } from './support/random-edits.ts';
import { World } from './support/world.ts';

// Each test's name has its seed. SYNC_SEEDS=7 runs that seed, and SYNC_SEEDS=1-200 runs many. A seed decides the random
// choices but not the timing of requests, so a failure may need several runs to show again.
const [first, last = first] = (process.env.SYNC_SEEDS ?? '1-2').split('-').map(Number);
const SEEDS = Array.from({ length: last - first + 1 }, (_, index) => first + index);

const server = useServer({ RUN_JOBS: 'false' });
useBrowserGlobals();

const seen = new Set();
let finishedRuns = 0;

function noteCoverage(world) {
  for (const each of world.seen) seen.add(each);
  finishedRuns++;
}

async function createList(owner, name) {
  return (await owner.data(`mutation { createList(input: { name: "${name}" }) { id } }`)).createList.id;
}

async function share(owner, listId, guest, role = 'EDITOR') {
  const { data } = (await owner.post(`mutation { createInvitation(listId: "${listId}", role: ${role}) { code } }`))
    .body;
  if (data) await guest.post(`mutation { acceptInvitation(code: "${data.createInvitation.code}") { id } }`);
}

/** Ann and Bob each own a list that the other can edit. Ann's has sections, and a chore that repeats. */
async function household({ ledger: { type } }) {
  const [ann, bob] = await Promise.all([server.newUser(), server.newUser()]);
  const [anns, bobs] = [await createList(ann, type()), await createList(bob, type())];
  await share(ann, anns, bob);
  await share(bob, bobs, ann);
  const addSection = async () =>
    (
      await ann.data(`mutation { createSection(listId: "${anns}", name: "${type()}") { sections { id } } }`)
    ).createSection.sections.at(-1).id;
  const [one, other] = [await addSection(), await addSection()];
  const [parent] = await ann.createTodos([
    ...[one, other, one, null].map((sectionId) => ({ title: type(), listId: anns, sectionId, tags: ['home'] })),
    ...[bobs, bobs, null].map((listId) => ({ title: type(), listId, tags: ['home', 'work'] })),
  ]);
  await ann.createTodos([1, 2].map(() => ({ title: type(), parentId: parent.id })));
  await ann.createTodo({
    title: type(),
    listId: anns,
    tags: [CHORE],
    dueDate: '2127-03-01',
    recurrence: { rule: 'FREQ=DAILY' },
  });
  return { ann, bob, bobs };
}

describe('with nobody else writing', () => {
  test.each(SEEDS)(
    'the server ends with what the screen showed, and undo gives back the start (seed %i)',
    async (seed) => {
      const world = new World(server, seed, 'alone');
      const { dice, seats } = world;
      const { ann } = await household(world);
      await world.addDevice(ann, 2);
      await world.settle();
      const start = await everything(ann);

      /** From the last edit until the outbox is empty, the screen must not change. */
      const expectAsShown = async (seat) => {
        const { store } = seat.tab;
        const shown = shapeOf(store.plan.get());
        const changes = [];
        const stop = store.plan.subscribe(() => changes.push(shapeOf(store.plan.get())));
        await world.settle();
        stop();
        expect(world.notices).toEqual([]);
        expect(shapeOf(await serverPlan(ann)), 'what the server has').toEqual(shown);
        expect(changes.find((shape) => !isDeepStrictEqual(shape, shown)) ?? shown, 'the screen meanwhile').toEqual(
          shown,
        );
      };
      // Two batches of edits in three are made wholly offline, so that the overlay alone must get them right.
      const prepare = (index) =>
        Math.floor(index / 8) % 3 === 1 ? world.disturb(dice.pick(seats)) : seats[0].device.network.setOnline(false);
      const steps = [];
      for (let count = 1; count <= 40; count++) {
        await prepare(count - 1);
        const seat = dice.pick(seats);
        if (steps.length > 0 && dice.oneIn(6)) await world.undo(...steps.pop());
        else steps.push(...[await world.edit(seat, { isUndoable: true })].filter(Boolean).map((step) => [seat, step]));
        if (count % 8 === 0) await expectAsShown({ tab: await world.tabAt(seat) });
      }
      await world.ledger.expectKept(server, []);

      for (const [index, [seat, step]] of steps.reverse().entries()) {
        await prepare(index);
        await world.undo(seat, step);
        if (index % 8 === 7) await expectAsShown(seat);
      }
      const [seat] = seats;
      for (const todo of [...(await world.tabAt(seat)).plan.todos.values()].filter(
        (each) => each.recurrence && !isDone(each),
      ))
        await world.undo(seat, await world.perform(seat, complete([todo])));
      await world.settle();
      expect(world.notices).toEqual([]);
      expect(await everything(ann), 'after undoing every step').toEqual(start);
      noteCoverage(world);
    },
  );

  async function everything(user) {
    const plan = await serverPlan(user);
    // An undo that brings a repeat back starts its series again, on the day on which it is due.
    for (const { recurrence } of plan.todos.values()) delete recurrence?.start;
    const extras = [...plan.todos.values()].map(({ id, comments, attachments }) => [id, { comments, attachments }]);
    return { ...shapeOf(plan), extras: Object.fromEntries(extras) };
  }
});

describe('with several devices and users', () => {
  test.each(SEEDS)('every replica ends exact, and no text is lost, doubled or out of order (seed %i)', async (seed) => {
    const world = new World(server, seed, 'crowd');
    const { dice, seats } = world;
    const { ann, bob, bobs } = await household(world);
    const laptop = await world.addDevice(ann, 2);
    await world.addDevice(ann, 1);
    await world.addDevice(bob, 1);
    await world.settle();

    // Some of these are refused, such as a change of role after Ann has been removed.
    const annInList = `listId: "${bobs}", userId: "${ann.user.id}"`;
    const asBob = (mutation) => () => bob.post(`mutation { ${mutation} }`);
    const endLogin = async ({ device }) => {
      const authorization = `Bearer ${device.logins.current.get().tokens?.accessToken}`;
      await server.anonymous.with({ authorization }).post('mutation { logout }');
    };
    const actions = [
      [30, (seat) => world.edit(seat)],
      [6, (seat) => world.undo(seat)],
      [22, (seat) => world.disturb(seat)],
      [3, () => share(bob, bobs, ann, dice.pick(['EDITOR', 'EDITOR', 'VIEWER']))],
      [1, asBob(`removeMember(${annInList})`)],
      [1, asBob(`setMemberRole(${annInList}, role: VIEWER) { id }`)],
      [2, asBob(`setMemberRole(${annInList}, role: EDITOR) { id }`)],
      [1, asBob(`deleteList(id: "${bobs}") { id }`)],
      [3, asBob(`restoreList(id: "${bobs}") { id }`)],
      [1, endLogin],
      [1, () => laptop.logIn(bob)],
      [3, ({ device, user }) => device.logIn(user)],
    ];
    // The checks follow each round, before later edits can hide a fault.
    for (let round = 0; round < 3; round++) {
      for (let count = 0; count < 60; count++) await dice.weighted(actions)(dice.pick(seats));
      await world.settle();
      await world.ledger.expectKept(server, world.notices);
    }
    if (world.notices.length > 0) world.seen.add('notice');
    noteCoverage(world);
  });
});

test('the runs together have had the common edits and faults, and all of them if there were twenty seeds', ({
  skip,
}) => {
  skip(SEEDS.length < 2 || finishedRuns < 2 * SEEDS.length, 'It needs all the runs of at least two seeds.');
  const common = 'create update complete move trash lateRequest frozenTab closed Refresh'.split(' ');
  const rare = `restore createList updateList deleteList restoreList addComment updateComment deleteComment attach
    undoAttach deleteAttachment skip moveList archiveList createSection renameSection moveSection deleteSection
    restoreSection changeTag notice RESYNC_REQUIRED INVALID_CREDENTIALS CONFLICT NOT_FOUND`.split(/\s+/);
  const wanted = SEEDS.length < 20 ? common : [...common, ...rare, ...Object.keys(FAULTS)];
  expect(wanted.filter((each) => !seen.has(each))).toEqual([]);
});
