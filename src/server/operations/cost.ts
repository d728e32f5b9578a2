import {
  type FieldNode,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLSchema,
  getNamedType,
  isAbstractType,
  isObjectType,
  valueFromASTUntyped,
} from 'graphql';
import type { Selected } from './limits.ts';

type Field = GraphQLField<unknown, unknown>;
type Variables = Readonly<Record<string, unknown>>;

/** The definitions that a selection may stand for: under an interface, one for each type. */
export function fieldsOf(schema: GraphQLSchema, parents: readonly GraphQLNamedType[], node: FieldNode): Field[] {
  return parents
    .flatMap((type) => (isAbstractType(type) ? schema.getPossibleTypes(type) : isObjectType(type) ? [type] : []))
    .flatMap((type) => type.getFields()[node.name.value] ?? []);
}

/**
 * Returns the function that prices an operation: the number of values in its largest reply. Each
 * field costs 1, times the size of the pages and lists that it stands in.
 */
export function compileCost(
  schema: GraphQLSchema,
  parents: readonly GraphQLNamedType[],
  selected: readonly Selected[],
): (variables: Variables) => number {
  // Fragments often repeat a leaf such as `id`, which is answered once.
  const leaves = new Set(
    selected.flatMap(({ node, children }) => (children.length ? [] : (node.alias ?? node.name).value)),
  );
  const branches = selected
    .filter(({ children }) => children.length > 0)
    .map(({ node, children }) => {
      const fields = fieldsOf(schema, parents, node);
      const size = fields.find((field) => field.extensions.size)?.extensions.size;
      const inner = compileCost(
        schema,
        fields.map((field) => getNamedType(field.type)),
        children,
      );
      // A size over the maximum is refused by validation, with a better message than a cost could give.
      return (variables: Variables): number =>
        1 + (size ? Math.min(requestedSize(node, variables) ?? size.default ?? 1, size.max) : 1) * inner(variables);
    });
  return (variables) => branches.reduce((sum, cost) => sum + cost(variables), leaves.size);
}

function requestedSize(node: FieldNode, variables: Variables): number | undefined {
  for (const argument of node.arguments ?? []) {
    const value = valueFromASTUntyped(argument.value, variables);
    if (Array.isArray(value)) return value.length;
    if (typeof value === 'number' && /^(first|last)$/.test(argument.name.value)) return Math.max(value, 1);
  }
  return undefined;
}
