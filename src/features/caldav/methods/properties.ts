import { MAX_BODY_BYTES } from '../../../core/upload.ts';
import type { Collection } from '../storage/collection.ts';
import { mayWrite } from '../storage/collection.ts';
import type { Served } from '../storage/resource.ts';
import type { XmlNode } from '../xml/xml-reader.ts';
import { badXml, childOf } from '../xml/xml-reader.ts';
import { element, elements, escapeXml, href, propstat, response } from '../xml/xml-writer.ts';
import type { DavRequest } from './dav.ts';
import { CALENDAR_TYPE } from './dav.ts';

// Bounds the properties in a request, since each row of the reply repeats them.
const MAX_PROPERTIES = 200;
const MAX_NAME = 300;
export const REPORTS = ['c:calendar-query', 'c:calendar-multiget', 'd:sync-collection'] as const;

/** The XML content of each property, by name. `undefined` means that the property does not exist. */
export type Properties = Readonly<Record<string, string | undefined>>;

/** What a PROPFIND asks for: these properties, all of them, or only their names. */
export type Wanted = readonly string[] | 'all' | 'names';

export function wantedIn(request: XmlNode | undefined): Wanted {
  const prop = childOf(request, 'd:prop');
  if (!prop) return childOf(request, 'd:propname') ? 'names' : 'all';
  return [...new Set(fewEnough(prop.children).map(({ name }) => name))];
}

export function fewEnough(properties: readonly XmlNode[]): readonly XmlNode[] {
  if (properties.length <= MAX_PROPERTIES && properties.every(({ name }) => name.length <= MAX_NAME)) return properties;
  throw badXml(`it may name ${MAX_PROPERTIES} properties at most, each in ${MAX_NAME} characters.`);
}

export function rowOf(path: string, properties: Properties, wanted: Wanted): string {
  const has = (name: string): boolean => properties[name] !== undefined;
  const names = typeof wanted === 'string' ? Object.keys(properties).filter(has) : wanted;
  const found = names.filter(has).map((name) => element(name, wanted === 'names' ? '' : properties[name]));
  const missing = names.filter((name) => !has(name)).map((name) => element(name));
  return response(path, propstat(200, found) + propstat(404, missing) || propstat(200, ['']));
}

function privileges(...names: string[]): string {
  return ['d:read', 'd:read-current-user-privilege-set', ...names]
    .map((name) => element('d:privilege', element(name)))
    .join('');
}

/** The properties that every path has. A client finds its principal and home by them. */
export function commonProperties({ paths }: DavRequest): Properties {
  return {
    'd:resourcetype': element('d:collection'),
    'd:current-user-principal': href(paths.principal()),
    'd:current-user-privilege-set': privileges(),
  };
}

export function principalProperties(request: DavRequest): Properties {
  const { paths, viewer } = request;
  return {
    ...commonProperties(request),
    'd:resourcetype': elements('d:collection', 'd:principal'),
    'd:displayname': escapeXml(viewer.user.name),
    'd:principal-URL': href(paths.principal()),
    'c:calendar-home-set': href(paths.of()),
    'c:calendar-user-address-set': href(`mailto:${viewer.user.email}`),
  };
}

export function homeProperties(request: DavRequest): Properties {
  const { paths, viewer } = request;
  return {
    ...commonProperties(request),
    'd:owner': href(paths.principal()),
    'd:current-user-privilege-set': mayWrite(viewer) ? privileges('d:bind', 'd:unbind') : privileges(),
  };
}

// Each privilege is listed by name, since not every client knows that `write` includes the others.
const WRITING = privileges('d:write', 'd:write-content', 'd:write-properties', 'd:bind', 'd:unbind');

export async function collectionProperties(request: DavRequest, collection: Collection): Promise<Properties> {
  const { paths, viewer, reading } = request;
  const token = await reading.tokenOf(viewer.user.id, collection);
  return {
    ...commonProperties(request),
    'd:resourcetype': elements('d:collection', 'c:calendar'),
    'd:displayname': escapeXml(collection.title),
    'd:owner': href(paths.principal(collection.ownerId)),
    'd:current-user-privilege-set': mayWrite(viewer, collection) ? WRITING : privileges(),
    'd:supported-report-set': REPORTS.map((name) =>
      element('d:supported-report', element('d:report', element(name))),
    ).join(''),
    'd:sync-token': token,
    'cs:getctag': token,
    'c:supported-calendar-component-set': '<c:comp name="VTODO"/>',
    'c:max-resource-size': `${MAX_BODY_BYTES}`,
    'a:calendar-color': collection.color ?? undefined,
    'a:calendar-order': `${collection.order}`,
  };
}

/** Returns a function that writes the multistatus row for one resource of the collection. */
export function resourceRows(
  request: DavRequest,
  collection: Collection,
  wanted: Wanted,
): (served: Served, path?: string) => string {
  const shared = commonProperties(request)['d:current-user-principal'];
  const rights = mayWrite(request.viewer, collection) ? privileges('d:write', 'd:write-content') : privileges();
  const wantsText = wanted.includes('c:calendar-data');
  return ({ name, etag, text }, path = request.paths.of(collection.name, name)) => {
    const properties = {
      'd:resourcetype': '',
      'd:current-user-principal': shared,
      'd:current-user-privilege-set': rights,
      'd:getetag': etag,
      'd:getcontenttype': `${CALENDAR_TYPE}; component=VTODO`,
      'd:getcontentlength': `${Buffer.byteLength(text)}`,
      'c:calendar-data': wantsText ? escapeXml(text) : undefined,
    };
    return rowOf(path, properties, wanted);
  };
}
