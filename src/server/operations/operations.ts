import {
  type DocumentNode,
  type GraphQLFieldExtensions,
  type GraphQLNamedType,
  type GraphQLSchema,
  getNamedType,
  getOperationAST,
  Kind,
  type OperationDefinitionNode,
  valueFromASTUntyped,
} from 'graphql';
import { CHARACTERS, compileCost, fieldsOf, VALUES } from './cost.ts';
import { expandWithinLimits, type Selected } from './limits.ts';

/** All that can be known of an operation from its text. */
export interface Operation {
  readonly id: number;
  readonly schema: GraphQLSchema;
  readonly document: DocumentNode;
  readonly definition: OperationDefinitionNode;
  /** `guarded`: a root field needs credentials. `public`: all are public. `meta`: only introspection. */
  readonly access: 'guarded' | 'public' | 'meta';
  /** Whether the reply depends on nothing but the todos and lists that the viewer can see. */
  readonly cacheable: boolean;
  /** Whether it asks for a page or a list. */
  readonly readsMany: boolean;
  readonly lengthy: boolean;
  readonly introspects: boolean;
  /** With the fragments written out. */
  readonly fieldCount: number;
  /** The values in its largest reply, and the characters. */
  cost(variables: Readonly<Record<string, unknown>>): { values: number; characters: number };
}

let lastId = 0;

/** Analyses operations within the limits, and remembers each for as long as its document is cached. */
export class Operations {
  readonly #schema: GraphQLSchema;
  readonly #known = new WeakMap<OperationDefinitionNode, Operation>();

  constructor(schema: GraphQLSchema) {
    this.#schema = schema;
  }

  of(document: DocumentNode, name: string | undefined): Operation | undefined {
    const definition = getOperationAST(document, name);
    if (!definition) return undefined;
    const known = this.#known.get(definition);
    if (known?.document === document) return known;
    const operation = this.#analyse(document, definition);
    this.#known.set(definition, operation);
    return operation;
  }

  #analyse(document: DocumentNode, definition: OperationDefinitionNode): Operation {
    const schema = this.#schema;
    const roots = [schema.getRootType(definition.operation) ?? []].flat();
    // The other operations are validated too, so they must keep to the limits as well.
    for (const other of document.definitions) {
      if (other.kind === Kind.OPERATION_DEFINITION && other !== definition) expandWithinLimits(document, other);
    }
    const selected = expandWithinLimits(document, definition);
    const rootFields = selected.flatMap(({ node }) => fieldsOf(schema, roots, node));
    const values = compileCost(schema, VALUES, roots, selected);
    const characters = compileCost(schema, CHARACTERS, roots, selected);
    const defaults = defaultsOf(definition);
    const cost: Operation['cost'] = (given) => {
      const variables = { ...defaults, ...given };
      return { values: values(variables), characters: characters(variables) };
    };
    const readsMany = this.#hasField(roots, selected, ({ size }) => size !== undefined);
    const fixed = readsMany && definition.variableDefinitions?.length ? undefined : cost({});

    return {
      id: ++lastId,
      schema,
      document,
      definition,
      access: rootFields.length === 0 ? 'meta' : rootFields.every((f) => f.extensions.public) ? 'public' : 'guarded',
      cacheable:
        rootFields.length > 0 &&
        rootFields.every((field) => field.extensions.cacheable) &&
        !this.#hasField(roots, selected, ({ cacheable }) => cacheable === false),
      readsMany,
      lengthy: rootFields.some((field) => field.extensions.lengthy),
      introspects: introspects(selected),
      fieldCount: countFields(selected),
      // An operation's size depends on its variables only where it asks for many.
      cost: fixed ? () => fixed : cost,
    };
  }

  #hasField(
    parents: readonly GraphQLNamedType[],
    selected: readonly Selected[],
    passes: (extensions: GraphQLFieldExtensions<unknown, unknown>) => boolean,
  ): boolean {
    return selected.some(({ node, children }) =>
      fieldsOf(this.#schema, parents, node).some(
        (field) => passes(field.extensions) || this.#hasField([getNamedType(field.type)], children, passes),
      ),
    );
  }
}

function introspects(selected: readonly Selected[]): boolean {
  return selected.some(({ node, children }) => /^__(schema|type)$/.test(node.name.value) || introspects(children));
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
