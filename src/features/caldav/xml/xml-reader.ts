import { DOMParser, type Element } from '@xmldom/xmldom';
import { decodeText } from '../../../core/decode-text.ts';
import { Refusal } from './refusal.ts';
import { NAMESPACES } from './xml-writer.ts';

const MAX_DEPTH = 20;
const PREFIXES = new Map<string | null, string>(Object.entries(NAMESPACES).map(([prefix, uri]) => [uri, prefix]));

export interface XmlNode {
  /** With our prefix for its namespace, as in `d:prop`, or else as `{namespace}name`. */
  readonly name: string;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: readonly XmlNode[];
  /** That of an element with no children. */
  readonly text: string;
}

export function badXml(cause: string): Refusal {
  return new Refusal(400, `The XML cannot be used: ${cause}`);
}

/** The root, which must have one of these names if any are given. Undefined for an empty body. */
export function readXml(bytes: Buffer, ...roots: string[]): XmlNode | undefined {
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(bytes.toString('latin1', 0, 100))?.[1]?.toLowerCase();
  const text = (decodeText(bytes) ?? decodeText(bytes, declared))?.trim();
  if (text === undefined) throw badXml('it is not UTF-8.');
  if (!text) return undefined;
  const root = nodeOf(parse(text), 1);
  if (roots.length > 0 && !roots.includes(root.name)) throw badXml(`its root must be ${roots.join(' or ')}.`);
  return root;
}

function parse(text: string): Element {
  let cause = 'it has a DOCTYPE.';
  const onError = (level: string, message: string): void => {
    // That is a character like any other.
    if (level === 'warning' && message.includes('replacement character')) return;
    cause = message.slice(0, 200);
    throw new Error(cause);
  };
  try {
    const { doctype, documentElement } = new DOMParser({ onError, locator: false }).parseFromString(text, 'text/xml');
    if (documentElement && !doctype) return documentElement;
  } catch {
    // `onError` has the cause.
  }
  throw badXml(/<!DOCTYPE/i.test(text) ? 'it has a DOCTYPE.' : cause);
}

function nodeOf(element: Element, depth: number): XmlNode {
  if (depth > MAX_DEPTH) throw badXml('it is nested too deeply.');
  const { namespaceURI, localName } = element;
  const prefix = PREFIXES.get(namespaceURI);
  const children: XmlNode[] = [];
  for (let child = element.firstChild; child; child = child.nextSibling)
    if (child.nodeType === child.ELEMENT_NODE) children.push(nodeOf(child as Element, depth + 1));
  return {
    name: prefix ? `${prefix}:${localName}` : `{${namespaceURI ?? ''}}${localName}`,
    attributes: new Map([...element.attributes].map(({ name, value }) => [name, value])),
    children,
    text: children.length > 0 ? '' : (element.textContent ?? ''),
  };
}

export function childrenOf(node: XmlNode | undefined, name: string): XmlNode[] {
  return node?.children.filter((child) => child.name === name) ?? [];
}

export function childOf(node: XmlNode | undefined, name: string): XmlNode | undefined {
  return node?.children.find((child) => child.name === name);
}
