import { fittedListName } from '../../items/fitting.ts';
import type { CollectionPatch } from '../storage/collection.ts';
import { mayRename, mayWrite } from '../storage/collection.ts';
import { Refusal } from '../xml/refusal.ts';
import type { XmlNode } from '../xml/xml-reader.ts';
import { badXml, childOf, childrenOf, readXml } from '../xml/xml-reader.ts';
import { element, propstat, response } from '../xml/xml-writer.ts';
import type { DavReply, DavRequest } from './dav.ts';
import { assertMayWrite, collectionOf, multistatus } from './dav.ts';
import { fewEnough } from './properties.ts';

// Making lists, and changing their properties.

/**
 * Each setter reads a property's text, which is empty if the property is being removed. It returns undefined for a bad
 * value.
 */
const SETTERS = new Map<string, (text: string) => CollectionPatch | undefined>([
  ['d:displayname', (text) => (text ? { title: titleFrom(text) } : undefined)],
  ['a:calendar-color', (text) => (/^(#[\da-f]{6}([\da-f]{2})?)?$/i.test(text) ? { color: text || null } : undefined)],
  ['a:calendar-order', (text) => (/^(-?\d{1,9})?$/.test(text) ? { order: text ? Number(text) : null } : undefined)],
]);

function titleFrom(text: string): string {
  return fittedListName(text) || 'Unnamed';
}

/** The properties that a request sets or removes, in order. A removed one has no text. */
function propertiesIn(body: XmlNode | undefined): readonly XmlNode[] {
  return fewEnough(
    (body?.children ?? []).flatMap((step) => {
      const properties = childrenOf(step, 'd:prop').flatMap(({ children }) => children);
      return step.name === 'd:remove' ? properties.map((each) => ({ ...each, text: '' })) : properties;
    }),
  );
}

function patchFrom({ name, text }: XmlNode): CollectionPatch | undefined {
  return SETTERS.get(name)?.(text.trim());
}

/** Answers MKCALENDAR, or an extended MKCOL. A property that a list does not have is ignored. */
export async function makeCollection(request: DavRequest, root: 'c:mkcalendar' | 'd:mkcol'): Promise<DavReply> {
  const { target, viewer, collections } = request;
  assertMayWrite(viewer);
  if (target.kind !== 'collection')
    throw new Refusal(403, 'A list can be made only in the home.', 'c:calendar-collection-location-ok');
  const properties = propertiesIn(await readXml(await request.body(), root));
  const given = (name: string): XmlNode | undefined => properties.find((each) => each.name === name);
  if (root === 'd:mkcol' && !childOf(given('d:resourcetype'), 'c:calendar'))
    throw new Refusal(403, 'Only a calendar can be made here.', 'd:valid-resourcetype');
  const kinds = childrenOf(given('c:supported-calendar-component-set'), 'c:comp');
  if (kinds.length > 0 && !kinds.some(({ attributes }) => attributes.name?.value?.toUpperCase() === 'VTODO'))
    throw new Refusal(403, 'A list holds tasks alone.', 'c:supported-calendar-component');
  const plain = { title: titleFrom(target.collection), color: null, order: null };
  await collections.create(viewer.user.id, target.collection, Object.assign(plain, ...properties.map(patchFrom)));
  return { status: 201, headers: { location: request.paths.of(target.collection) } };
}

/**
 * Changes all the properties or none. A refused change also gets a 207 rather than an error status, since Apple's apps
 * send PROPPATCH without any action by the user.
 */
export async function proppatch(request: DavRequest): Promise<DavReply> {
  const { target, viewer, path } = request;
  const collection = 'collection' in target ? await collectionOf(request) : undefined;
  const properties = propertiesIn(await readXml(await request.body(), 'd:propertyupdate'));
  if (properties.length === 0) throw badXml('it sets no property, and removes none.');

  const statusFor = (property: XmlNode): number => {
    // The order of lists is each user's own, so a viewer may set it too.
    const isAllowed = mayWrite(viewer, property.name === 'a:calendar-order' ? undefined : collection);
    if (!collection || target.kind !== 'collection' || !isAllowed || !SETTERS.has(property.name)) return 403;
    const patch = patchFrom(property);
    if (!patch) return 409;
    return (patch.title ?? collection.title) === collection.title || mayRename(viewer, collection) ? 200 : 403;
  };
  const isSound = properties.every((property) => statusFor(property) === 200);
  if (isSound && collection) {
    const { title, ...own }: CollectionPatch = Object.assign({}, ...properties.map(patchFrom));
    await request.collections.update(
      viewer.user.id,
      collection.name,
      title === collection.title ? own : { ...own, title },
    );
  }
  const rows = properties.map((property) => {
    const status = statusFor(property) === 200 && !isSound ? 424 : statusFor(property);
    const lacksRight = status === 403 && !mayWrite(viewer, collection);
    return propstat(status, [element(property.name)], lacksRight ? 'd:need-privileges' : undefined);
  });
  return multistatus([response(path, rows.join(''))]);
}
