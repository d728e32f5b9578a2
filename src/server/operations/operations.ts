import {
  type DocumentNode,
  GraphQLError,
  type GraphQLNamedType,
  type GraphQLSchema,
  getNamedType,
  getOperationAST,
  Kind,
  NoSchemaIntrospectionCustomRule,
  type OperationDefinitionNode,
  specifiedRules,
  type ValidationRule,
  validate,
  valueFromASTUntyped,
} from 'graphql';
import { LRUCache } from 'lru-cache';
import { compileCost, fieldsOf } from './cost.ts';
import { requestError } from './error-mapping.ts';
import { expandWithinLimits, parseWithinLimits, type Selected } from './limits.ts';

/** All that can be known of an operation from its text. */
export interface Operation {
  readonly id: number;
  readonly document: DocumentNode;
  readonly definition: OperationDefinitionNode;
  /** `guarded`: a root field needs credentials. `public`: all are public. `meta`: only introspection. */
  readonly access: 'guarded' | 'public' | 'meta';
  /** Whether the reply depends on nothing but the viewer's todos. */
  readonly cacheable: boolean;
  /** With the fragments written out. */
  readonly fieldCount: number;
  cost(variables: Readonly<Record<string, unknown>>): number;
  /** Put off until the caller has passed the rate limit, since it is the dearest step. */
  validate(): readonly GraphQLError[];
}

// A syntax tree takes some hundreds of bytes for each token, so this much text is tens of megabytes at worst.
const CACHED_CHARACTERS = 300_000;

/** Parses and analyses operations, and remembers the recent ones. */
export class Operations {
  readonly #schema: GraphQLSchema;
  readonly #rules: readonly ValidationRule[];
  readonly #cache = new LRUCache<string, Operation>({
    max: 1000,
    maxSize: CACHED_CHARACTERS,
    maxEntrySize: CACHED_CHARACTERS / 10,
    sizeCalculation: (_operation, key) => key.length,
  });
  #lastId = 0;

  constructor(schema: GraphQLSchema, introspection: boolean) {
    this.#schema = schema;
    this.#rules = introspection ? specifiedRules : [...specifiedRules, NoSchemaIntrospectionCustomRule];
  }

  get(query: string, name: string | undefined): Operation {
    const key = `${name?.length ?? ''}:${name ?? ''}${query}`;
    let operation = this.#cache.get(key);
    if (!operation) {
      operation = this.#analyse(parseWithinLimits(query), name);
      this.#cache.set(key, operation);
    }
    return operation;
  }

  #analyse(document: DocumentNode, name: string | undefined): Operation {
    const schema = this.#schema;
    const definition = getOperationAST(document, name);
    const root = definition && schema.getRootType(definition.operation);
    if (!definition || !root) {
      const message = 'Could not determine what operation to execute. Check operationName.';
      throw requestError('OPERATION_RESOLUTION_FAILURE', message, { status: 400 });
    }
    // The other operations are validated too, so they must keep to the limits as well.
    for (const other of document.definitions) {
      if (other.kind === Kind.OPERATION_DEFINITION && other !== definition) expandWithinLimits(document, other);
    }
    const selected = expandWithinLimits(document, definition);
    const rootFields = selected.flatMap(({ node }) => fieldsOf(schema, [root], node));
    const cost = compileCost(schema, [root], selected);
    const defaults = defaultsOf(definition);
    let errors: readonly GraphQLError[] | undefined;

    return {
      id: ++this.#lastId,
      document,
      definition,
      access: rootFields.length === 0 ? 'meta' : rootFields.every((f) => f.extensions.public) ? 'public' : 'guarded',
      cacheable:
        rootFields.length > 0 &&
        rootFields.every((field) => field.extensions.cacheable) &&
        !this.#optsOutOfCache([root], selected),
      fieldCount: countFields(selected),
      cost: (variables) => cost({ ...defaults, ...variables }),
      validate: () => (errors ??= this.#validate(document)),
    };
  }

  #optsOutOfCache(parents: readonly GraphQLNamedType[], selected: readonly Selected[]): boolean {
    return selected.some(({ node, children }) =>
      fieldsOf(this.#schema, parents, node).some(
        (field) => field.extensions.cacheable === false || this.#optsOutOfCache([getNamedType(field.type)], children),
      ),
    );
  }

  #validate(document: DocumentNode): readonly GraphQLError[] {
    let errors: readonly GraphQLError[];
    try {
      errors = validate(this.#schema, document, this.#rules, { maxErrors: 20 });
    } catch (error) {
      // graphql-js throws, rather than reports, on a variable in a directive at the root of a subscription.
      if (!(error instanceof GraphQLError)) throw error;
      errors = [error];
    }
    const extensions = { code: 'GRAPHQL_VALIDATION_FAILED' };
    return errors.map(({ message, nodes }) => new GraphQLError(message, { nodes, extensions }));
  }
}

function countFields(selected: readonly Selected[]): number {
  return selected.reduce((count, { children }) => count + countFields(children), selected.length);
}

function defaultsOf({ variableDefinitions = [] }: OperationDefinitionNode): Record<string, unknown> {
  return Object.fromEntries(
    variableDefinitions.flatMap(({ variable, defaultValue }) =>
      defaultValue ? [[variable.name.value, valueFromASTUntyped(defaultValue)]] : [],
    ),
  );
}
