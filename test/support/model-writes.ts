import * as fc from 'fast-check';

/** Few ids, so that writers meet. One that has been erased can be created again. */
const uuid = (number) => `00000000-0000-4000-8000-0000000000${number}`;
const STATE = '{ id version updatedAt }';
const START = 'startDate: "2127-01-20"';
const RULE = 'dueDate: "2127-01-31", recurrence: {rule: "FREQ=MONTHLY"}';

/** What one user might send, who knows `known`, has `deleted` some, and is one of `userIds`, the last of which is a bot.
 * `next` gives the numbers that decide. */
function writesOf({ todos, lists }, { deleted, deletedLists }, userIds, next) {
  const pick = (options) => options[next() % options.length];
  const among = (known, any) => `"${next() % 5 > 0 && known.length > 0 ? pick(known).id : any}"`;
  const freshId = () => `"${uuid(10 + (next() % 50))}"`;
  const id = () => among(todos, uuid(10 + (next() % 50)));
  const ids = () => `[${id()}, ${id()}]`;
  const doomed = () => {
    deleted.push(id());
    return deleted.at(-1);
  };
  const list = () => among(lists, uuid(60 + (next() % 5)));
  const ownList = () =>
    among(
      lists.filter(({ role }) => role === 'OWNER'),
      uuid(60),
    );
  const user = () => `"${pick(userIds)}"`;
  const title = () => `title: "${next()}"`;
  const sectionsOf = (some) => some.flatMap(({ sections }) => sections);
  const section = () => among(sectionsOf(lists), uuid(70 + (next() % 20)));
  const place = () =>
    pick(['', `listId: ${list()}`, `sectionId: ${section()}`, `listId: ${list()}`, `parentId: ${id()}`]);
  const tag = () => `"${pick(['a', 'b', 'c'])}"`;
  const content = () => pick([title(), `${title()} tags: [${tag()}, ${tag()}]`, `${title()} ${pick([RULE, START])}`]);
  const skipped = () => {
    const repeats = todos.filter(({ recurrence }) => recurrence);
    const { id, dueDate } = repeats.length > 0 ? pick(repeats) : { id: uuid(10), dueDate: '2127-01-31' };
    return `id: "${id}", dueDate: "${dueDate}"`;
  };
  const twoSections = () => {
    const { sections = [] } = lists.find((each) => each.sections.length > 1) ?? {};
    return `id: ${among(sections, uuid(70))}, afterId: ${pick(['null', among(sections, uuid(71))])}`;
  };
  const destination = () =>
    pick([
      place(),
      place(),
      'listId: null',
      pick(['parentId: null', 'sectionId: null']),
      `afterId: ${id()}`,
      `beforeId: ${id()}`,
    ]);
  const beside = () => {
    const { id: afterId, listId, parentId } = todos.length > 0 ? pick(todos) : { id: uuid(10) };
    return `afterId: "${afterId}", listId: ${JSON.stringify(listId ?? null)}, parentId: ${JSON.stringify(parentId ?? null)}`;
  };
  const doomedList = () => {
    deletedLists.push(pick([list(), ownList()]));
    return deletedLists.at(-1);
  };
  const patch = () =>
    pick([
      title(),
      'status: COMPLETED',
      'status: PENDING',
      RULE,
      `${RULE}, status: COMPLETED`,
      `assigneeId: ${user()}`,
      pick(['dueDate: "2127-02-01", remindBefore: 30', `addTags: [${tag()}]`, `removeTags: [${tag()}]`]),
      pick([START, 'dueDate: "2127-01-10"']),
    ]);
  return [
    [3, () => `createTodo(input: {${content()} ${place()}}) ${STATE}`],
    [4, () => `createTodo(input: {id: ${freshId()}, ${content()} ${place()}}) ${STATE}`],
    [2, () => `createTodos(inputs: [${[1, 2].map(() => `{id: ${freshId()}, ${title()} ${place()}}`)}]) ${STATE}`],
    [2, () => `createTodo(input: {id: ${freshId()}, ${title()} ${beside()}}) ${STATE}`],
    [
      1,
      () => {
        const [first, where] = [freshId(), place()];
        return `createTodos(inputs: [{id: ${first}, ${title()} ${where}}, {afterId: ${first}, ${title()} ${where}}]) ${STATE}`;
      },
    ],
    [7, () => `updateTodo(id: ${id()}, input: {${patch()}}) ${STATE}`],
    [4, () => `updateTodos(ids: ${ids()}, input: {${patch()}}) ${STATE}`],
    [2, () => `deleteTodo(id: ${doomed()}) ${STATE}`],
    [2, () => `deleteTodos(ids: ${ids()}) ${STATE}`],
    // An id drawn blindly is so seldom in the user's trash that a whole run might restore nothing.
    [4, () => `restoreTodo(id: ${deleted.pop() ?? freshId()}) ${STATE}`],
    [1, () => 'emptyTrash'],
    [2, () => `completeTodo(id: ${id()}) ${STATE}`],
    [12, () => `moveTodo(id: ${id()}, input: {${destination()}}) ${STATE}`],
    [6, () => `moveTodos(ids: ${ids()}, input: {${pick([destination(), beside()])}}) ${STATE}`],
    [2, () => `skipOccurrence(${skipped()}) ${STATE}`],
    [2, () => `renameTag(from: ${tag()}, to: ${tag()})`],
    [1, () => `deleteTag(name: ${tag()})`],
    [6, () => `createSection(listId: ${list()}, name: "a", id: "${uuid(70 + (next() % 20))}") { id }`],
    [2, () => `renameSection(id: ${section()}, name: "${next()}") { id }`],
    [3, () => `moveSection(${twoSections()}) { id }`],
    [3, () => `deleteSection(id: ${section()}) { id }`],
    [3, () => `moveList(id: ${list()}, afterId: ${pick(['null', list()])}) { id }`],
    [2, () => `archiveList(id: ${list()}, archived: ${pick([true, false])}) { id }`],
    [3, () => `addComment(todoId: ${id()}, text: "a") { id }`],
    [3, () => `createList(input: {id: "${uuid(60 + (next() % 5))}", name: "a"}) { id }`],
    [2, () => `updateList(id: ${ownList()}, input: {name: "${next()}"}) { id }`],
    [3, () => `deleteList(id: ${doomedList()}) { id }`],
    [4, () => `restoreList(id: ${deletedLists.pop() ?? freshId()}) { id }`],
    [7, () => `createInvitation(listId: ${ownList()}, role: ${pick(['EDITOR', 'EDITOR', 'VIEWER'])}) { code }`],
    [
      4,
      () =>
        `setMemberRole(listId: ${ownList()}, userId: ${user()}, role: ${pick(['OWNER', 'EDITOR', 'VIEWER'])}) { id }`,
    ],
    [
      5,
      () =>
        `addBot(botId: "${userIds.at(-1)}", listId: ${ownList()}, role: ${pick(['EDITOR', 'EDITOR', 'VIEWER'])}) { id }`,
    ],
    [4, () => `removeMember(listId: ${list()}, userId: ${user()})`],
  ];
}

/** Returns a function that gives a random mutation, mostly on what a replica holds. */
export async function randomWrites(seed, userIds) {
  const numbers = await fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 20_011 });
  let drawn = 0;
  const next = () => numbers[drawn++ % numbers.length];
  const deletedBy = new Map();
  return (known) => {
    if (!deletedBy.has(known)) deletedBy.set(known, { deleted: [], deletedLists: [] });
    const weighted = writesOf(known, deletedBy.get(known), userIds, next).flatMap(([weight, write]) =>
      Array(weight).fill(write),
    );
    return weighted[next() % weighted.length]();
  };
}
