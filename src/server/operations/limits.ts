import {
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  GraphQLError,
  Kind,
  type OperationDefinitionNode,
  parse,
  type SelectionSetNode,
  visit,
} from 'graphql';
import { DomainError } from '../../core/errors.ts';
import { MAX_BODY_BYTES, MAX_UPLOAD_BYTES, UPLOAD_SECONDS } from '../../core/upload.ts';

/** The limits on a request. docs/security.md explains each one. */
export const LIMITS = {
  bodyBytes: MAX_BODY_BYTES,
  tokens: 10_000,
  depth: 20,
  aliases: 30,
  selections: 1000,
  repeats: 100,
  cost: 29_000,
  introspectionCost: 250_000,
  replyBytes: 50_000_000,
  subscribedCharacters: 1_000_000,
  requestSeconds: 15,
  lengthySeconds: 120,
  uploadBytes: MAX_UPLOAD_BYTES,
  uploadSeconds: UPLOAD_SECONDS,
} as const;

/** A selected field and its subfields, with fragments expanded. */
export interface Selected {
  readonly node: FieldNode;
  readonly children: readonly Selected[];
}

export function exceeded(what: string, limit: number): DomainError {
  return new DomainError('LIMIT_EXCEEDED', `The request has ${what}: the limit is ${limit}.`);
}

/** Parses a document, and throws if it exceeds a limit. Returns undefined for a syntax error, which Yoga reports. */
export function parseWithinLimits(query: string): DocumentNode | undefined {
  let document: DocumentNode;
  try {
    document = parse(query, { maxTokens: LIMITS.tokens });
  } catch (error) {
    if (error instanceof RangeError) throw exceeded('too much depth', LIMITS.depth);
    if (!(error instanceof GraphQLError)) throw error;
    if (error.message.includes('Parsing aborted')) throw exceeded('too many tokens', LIMITS.tokens);
    return undefined;
  }
  assertCheapToValidate(document);
  return document;
}

// Limits repeats and nesting before validation. Validation compares every pair of fields with the same name and every
// pair of fragments, and it recurses into values.
function assertCheapToValidate(document: DocumentNode): void {
  const counts = new Map<string, number>();
  const count = (key: string, what: string): void => {
    const seen = (counts.get(key) ?? 0) + 1;
    if (seen > LIMITS.repeats) throw exceeded(what, LIMITS.repeats);
    counts.set(key, seen);
  };
  visit(document, {
    enter(node, _key, _parent, path) {
      // A loose bound on all nesting: each level of fields adds only three entries to `path`.
      if (path.length > 10 * LIMITS.depth) throw exceeded('too much depth', LIMITS.depth);
      if (node.kind === Kind.FIELD) count((node.alias ?? node.name).value, 'too many repeats of one field');
      if (node.kind === Kind.FRAGMENT_DEFINITION) count('...', 'too many fragments');
      if (node.kind === Kind.OPERATION_DEFINITION) count('{}', 'too many operations');
    },
  });
}

/** Expands an operation and its fragments into a tree of fields. The document has not been validated yet. */
export function expandWithinLimits(document: DocumentNode, operation: OperationDefinitionNode): Selected[] {
  const fragments = new Map<string, FragmentDefinitionNode>();
  for (const definition of document.definitions) {
    if (definition.kind === Kind.FRAGMENT_DEFINITION) fragments.set(definition.name.value, definition);
  }
  let [selections, aliases] = [0, 0];

  const expand = (set: SelectionSetNode | undefined, depth: number, within: readonly string[]): Selected[] =>
    (set?.selections ?? []).flatMap((node): Selected[] => {
      if (++selections > LIMITS.selections) throw exceeded('too many fields and fragments', LIMITS.selections);
      if (node.kind === Kind.INLINE_FRAGMENT) return expand(node.selectionSet, depth, within);
      if (node.kind === Kind.FRAGMENT_SPREAD) {
        const name = node.name.value;
        // A cycle, or an unknown fragment, is left for validation to report.
        return within.includes(name) ? [] : expand(fragments.get(name)?.selectionSet, depth, [...within, name]);
      }
      if (depth > LIMITS.depth) throw exceeded('too much depth', LIMITS.depth);
      if (node.alias && ++aliases > LIMITS.aliases) throw exceeded('too many aliases', LIMITS.aliases);
      return [{ node, children: expand(node.selectionSet, depth + 1, within) }];
    });

  return expand(operation.selectionSet, 1, []);
}
