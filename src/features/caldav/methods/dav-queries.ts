import { pacer } from '../../../core/pacing/pace.ts';
import { MAX_IN_LIST } from '../../todos/writing/todo-placing.ts';
import type { Collection } from '../storage/collection.ts';
import type { Served } from '../storage/resource.ts';
import { filterOf } from '../vtodo/query-filter.ts';
import { notFound, Refusal } from '../xml/refusal.ts';
import type { XmlNode } from '../xml/xml-reader.ts';
import { badXml, childOf, childrenOf, readXml } from '../xml/xml-reader.ts';
import { element, response, statusOf } from '../xml/xml-writer.ts';
import type { DavReply, DavRequest } from './dav.ts';
import { collectionOf, multistatus } from './dav.ts';
import type { Wanted } from './properties.ts';
import {
  collectionProperties,
  commonProperties,
  homeProperties,
  principalProperties,
  REPORTS,
  resourceRows,
  rowOf,
  wantedIn,
} from './properties.ts';

// PROPFIND and REPORT. A listing is never truncated, since clients treat a todo that is missing from it as deleted.

// A REPORT's body limit grows with the size of its list, since vdirsyncer names all of a list's todos in one request.
const MULTIGET = { bytesForEach: 200, todos: MAX_IN_LIST };

export async function propfind(request: DavRequest): Promise<DavReply> {
  const { target, headers, path } = request;
  const wanted = wantedIn(await readXml(await request.body(), 'd:propfind'));
  const depth = `${headers.depth ?? 1}`.trim().toLowerCase();
  if (!['0', '1', 'infinity'].includes(depth)) throw new Refusal(400, 'Depth must be 0 or 1.');
  if (target.kind === 'root') return multistatus([rowOf(path, commonProperties(request), wanted)]);
  if (target.kind === 'principal')
    return multistatus([rowOf(request.paths.principal(), principalProperties(request), wanted)]);
  if (target.kind === 'home') {
    if (depth === 'infinity') throw new Refusal(403, 'Ask each list by itself.', 'd:propfind-finite-depth');
    return multistatus(await homeRows(request, wanted, depth === '1'));
  }
  const collection = await collectionOf(request);
  const row = resourceRows(request, collection, wanted);
  if (target.kind === 'resource') return multistatus([row(await resourceAt(request, collection, target.name))]);
  const own = await collectionRow(request, collection, wanted);
  async function* rows(): AsyncGenerator<string> {
    yield own;
    if (depth !== '0')
      for await (const served of request.reading.all(request.viewer.user.id, collection)) yield row(served);
  }
  return multistatus(rows());
}

export async function resourceAt(
  { reading, viewer }: DavRequest,
  collection: Collection,
  name: string,
): Promise<Served> {
  const served = await reading.one(viewer.user.id, collection, name);
  if (served) return served;
  throw notFound();
}

async function homeRows(request: DavRequest, wanted: Wanted, withLists: boolean): Promise<Iterable<string>> {
  const collections = withLists ? await request.collections.all(request.viewer.user.id) : [];
  const properties = await Promise.all(collections.map((each) => collectionProperties(request, each)));
  function* rows(): Generator<string> {
    yield rowOf(request.paths.of(), homeProperties(request), wanted);
    for (const [index, { name }] of collections.entries())
      yield rowOf(request.paths.of(name), properties[index] ?? {}, wanted);
  }
  return rows();
}

async function collectionRow(request: DavRequest, collection: Collection, wanted: Wanted): Promise<string> {
  return rowOf(request.paths.of(collection.name), await collectionProperties(request, collection), wanted);
}

type Report = (request: DavRequest, collection: Collection, body: XmlNode) => Promise<DavReply>;

const ANSWERS: Record<(typeof REPORTS)[number], Report> = {
  'c:calendar-query': query,
  'c:calendar-multiget': multiget,
  'd:sync-collection': sync,
};

export async function report(request: DavRequest): Promise<DavReply> {
  const { target, reading, viewer } = request;
  const collection = 'collection' in target ? await collectionOf(request) : undefined;
  const more = async (): Promise<number> =>
    collection ? MULTIGET.bytesForEach * Math.min(await reading.count(viewer.user.id, collection), MULTIGET.todos) : 0;
  const body = await readXml(await request.body(more));
  if (!body) throw badXml('a REPORT needs a body.');
  const name = REPORTS.find((each) => each === body.name);
  const answer = name && ANSWERS[name];
  if (answer !== multiget) await request.pay();
  if (answer && collection) return answer(request, collection, body);
  throw new Refusal(403, `A list answers ${REPORTS.join(', ')}, and nothing else does.`, 'd:supported-report');
}

async function query(request: DavRequest, collection: Collection, body: XmlNode): Promise<DavReply> {
  const { target, reading, viewer } = request;
  const passes = filterOf(childOf(body, 'c:filter'), viewer.user.timeZone);
  const row = resourceRows(request, collection, wantedIn(body));
  const all =
    target.kind === 'resource'
      ? [await resourceAt(request, collection, target.name)]
      : reading.all(viewer.user.id, collection);
  async function* rows(): AsyncGenerator<string> {
    for await (const served of all) if (await passes(served.text)) yield row(served);
  }
  return multistatus(rows());
}

async function multiget(request: DavRequest, collection: Collection, body: XmlNode): Promise<DavReply> {
  const { paths, reading, viewer } = request;
  const row = resourceRows(request, collection, wantedIn(body));
  // The reply repeats each href as the client spelled it.
  const [hrefs, strays] = [new Map<string, string>(), new Set<string>()];
  const pace = pacer();
  for (const { text } of childrenOf(body, 'd:href')) {
    await pace();
    const target = paths.targetOfHref(text.trim(), paths.of(collection.name));
    if (target?.kind === 'resource' && target.collection === collection.name) hrefs.set(target.name, text.trim());
    else strays.add(text.trim());
  }
  async function* rows(): AsyncGenerator<string> {
    for (const href of strays) yield gone(href);
    for await (const [name, served] of reading.byName(viewer.user.id, collection, [...hrefs.keys()]))
      yield served ? row(served, hrefs.get(name)) : gone(hrefs.get(name) ?? '');
  }
  return multistatus(rows());
}

async function sync(request: DavRequest, collection: Collection, body: XmlNode): Promise<DavReply> {
  const { paths, reading, viewer } = request;
  const row = resourceRows(request, collection, wantedIn(body));
  const news = await reading.news(viewer.user.id, collection, childOf(body, 'd:sync-token')?.text.trim() ?? '');
  async function* rows(): AsyncGenerator<string> {
    for await (const [name, served] of news.rows) yield served ? row(served) : gone(paths.of(collection.name, name));
  }
  return multistatus(rows(), element('d:sync-token', news.token));
}

function gone(path: string): string {
  return response(path, statusOf(404));
}
