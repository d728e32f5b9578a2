import { SaxesParser } from 'saxes';
import { pacer } from '../../../core/pacing/pace.ts';
import { decodeText, labelInXmlDeclaration } from '../../../core/text/decode-text.ts';
import { Refusal } from './refusal.ts';
import { NAMESPACES } from './xml-writer.ts';

const MAX_DEPTH = 20;
/**
 * `href` elements have their own high limit, since a multiget may name every todo of a list. Real requests have only
 * some dozens of other nodes.
 */
const MAX = { hrefs: 100_000, otherNodes: 5000, attributesOfOne: 100 };
const NO_ATTRIBUTES = {};
const PIECE_CHARACTERS = 16_000;
const PREFIXES = new Map<string, string>(Object.entries(NAMESPACES).map(([prefix, uri]) => [uri, prefix]));

export interface XmlNode {
  /** `prefix:name` if the namespace is in `NAMESPACES`, as in `d:prop`. Otherwise `{namespace}name`. */
  readonly name: string;
  readonly attributes: Readonly<Record<string, { readonly value: string } | undefined>>;
  readonly children: readonly XmlNode[];
  readonly text: string;
}

export function badXml(cause: string): Refusal {
  return new Refusal(400, `The XML cannot be used: ${cause}`);
}

/**
 * Parses a body and returns its root element, which must be `rootName` if given. Returns undefined for an empty body.
 */
export async function readXml(bytes: Buffer, rootName?: string): Promise<XmlNode | undefined> {
  const text = decodeText(bytes, ['utf-8', labelInXmlDeclaration(bytes)])?.trim();
  if (text === undefined) throw badXml('it is not UTF-8.');
  if (!text) return undefined;
  const root = await parse(text);
  if (rootName && root.name !== rootName) throw badXml(`its root must be ${rootName}.`);
  return root;
}

/** Parses in chunks, and checks the depth while parsing, so that no document blocks other requests. */
async function parse(text: string): Promise<XmlNode> {
  const parser = new SaxesParser({ xmlns: true });
  const top: XmlNode[] = [];
  const open: (XmlNode & { children: XmlNode[]; text: string })[] = [];
  const refuse = (cause: string): never => {
    throw badXml(cause.slice(0, 200));
  };
  parser.on('error', ({ message }) => refuse(message));
  parser.on('doctype', () => refuse('it has a DOCTYPE.'));
  let [hrefs, otherNodes, attributesOfOne] = [0, 0, 0];
  parser.on('attribute', () => {
    if (++attributesOfOne > MAX.attributesOfOne) refuse('an element has too many attributes.');
  });
  parser.on('opentag', ({ uri, local, attributes: given }) => {
    const isHref = uri === NAMESPACES.d && local === 'href';
    if (isHref) hrefs++;
    else otherNodes += 1 + attributesOfOne;
    attributesOfOne = 0;
    if (hrefs > MAX.hrefs || otherNodes > MAX.otherNodes)
      refuse(`it may have ${MAX.hrefs} hrefs, and ${MAX.otherNodes} other elements and attributes.`);
    if (uri.length > 1000) refuse('the name of a namespace is too long.');
    const attributes = isHref ? NO_ATTRIBUTES : given;
    const prefix = PREFIXES.get(uri);
    const node = { name: prefix ? `${prefix}:${local}` : `{${uri}}${local}`, attributes, children: [], text: '' };
    (open.at(-1)?.children ?? top).push(node);
    if (open.push(node) > MAX_DEPTH) refuse('it is nested too deeply.');
  });
  parser.on('closetag', () => open.pop());
  const addText = (more: string): void => {
    const node = open.at(-1);
    if (node) node.text += more;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);

  const pace = pacer();
  for (let start = 0; start < text.length; start += PIECE_CHARACTERS) {
    parser.write(text.slice(start, start + PIECE_CHARACTERS));
    await pace();
  }
  parser.close();
  return top[0] ?? refuse('it has no element.');
}

export function childrenOf(node: XmlNode | undefined, name: string): XmlNode[] {
  return node?.children.filter((child) => child.name === name) ?? [];
}

export function childOf(node: XmlNode | undefined, name: string): XmlNode | undefined {
  return node?.children.find((child) => child.name === name);
}
