import {
  type FieldNode,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isAbstractType,
  isListType,
  isObjectType,
  valueFromASTUntyped,
} from 'graphql';
import type { Selected } from './limits.ts';

type Field = GraphQLField<unknown, unknown>;
type Variables = Readonly<Record<string, unknown>>;

/** Returns the field definitions that `node` may refer to. Under an interface, there is one for each possible type. */
export function fieldsOf(schema: GraphQLSchema, parents: readonly GraphQLNamedType[], node: FieldNode): Field[] {
  return parents
    .flatMap((type) => (isAbstractType(type) ? schema.getPossibleTypes(type) : isObjectType(type) ? [type] : []))
    .flatMap((type) => type.getFields()[node.name.value] ?? []);
}

type Price = (variables: Variables) => number;

/** Returns the cost of one value of a field. */
type Measure = (node: FieldNode, fields: readonly Field[]) => number;

export const VALUES: Measure = () => 1;

/**
 * Measures a value in characters: the field's name or alias (which a client chooses), plus the value's greatest length.
 * A short value counts as 40, about the length of a UUID.
 */
export const CHARACTERS: Measure = (node, fields) =>
  (node.alias ?? node.name).value.length + Math.max(40, ...fields.map((field) => field.extensions.characters ?? 0));

export interface Pricing {
  readonly measure: Measure;
  /**
   * If true, a list without pages, such as `members`, counts at its greatest length. Otherwise it counts at its typical
   * length, as it does for the cost limit.
   */
  readonly fullLists?: boolean;
}

/**
 * The page whose fields are being priced. Each list in it counts as `length` items. If `shared`, `length` bounds all
 * those lists together.
 */
interface Sized {
  readonly length: Price;
  readonly shared: boolean;
}

/**
 * Returns a function that prices an operation's largest reply: each field, times the sizes of the pages and lists that
 * contain it.
 */
export function compileCost(
  schema: GraphQLSchema,
  pricing: Pricing,
  parents: readonly GraphQLNamedType[],
  selected: readonly Selected[],
  page?: Sized,
): Price {
  // Each leaf counts once. Fragments often repeat a leaf such as `id`, but the reply has it only once.
  const leaves = new Map<string, number>();
  const once: Price[] = [];
  const lists = new Map<string, Price[]>();

  for (const { node, children } of selected) {
    const fields = fieldsOf(schema, parents, node);
    const own = pricing.measure(node, fields);
    const size = fields.find((field) => field.extensions.size)?.extensions.size;
    if (children.length === 0) {
      leaves.set((node.alias ?? node.name).value, own * (size?.default ?? 1));
      continue;
    }
    const isList = fields.some((field) => isListType(getNullableType(field.type)));
    const usual = isList && pricing.fullLists ? size?.max : size?.default;
    // Caps the size at the maximum. Validation rejects a larger size, with a better message than the cost limit's.
    const length: Price = (variables) => (size ? Math.min(requestedSize(node, variables) ?? usual ?? 1, size.max) : 1);
    const types = fields.map((field) => getNamedType(field.type));
    const inner = compileCost(
      schema,
      pricing,
      types,
      children,
      size && !isList ? { length, shared: Boolean(size.shared) } : undefined,
    );

    if (page && isList) {
      const item: Price = (variables) => page.length(variables) * (own + inner(variables));
      lists.set(node.name.value, [...(lists.get(node.name.value) ?? []), item]);
    } else {
      once.push((variables) => own + (isList ? length(variables) : 1) * inner(variables));
    }
  }

  const fixed = sum([...leaves.values()]);
  return (variables) => {
    const total = (prices: readonly Price[]): number => sum(prices.map((price) => price(variables)));
    const each = [...lists.values()].map(total);
    return fixed + total(once) + (page?.shared ? Math.max(0, ...each) : sum(each));
  };
}

/** The approximate lengths of the lists in an introspection reply, for a schema of our size. */
const INTROSPECTED = new Map([
  ['types', 100],
  ['fields', 5],
  ['directives', 5],
  ['args', 2],
]);

/** About how many values these fields of `__schema` or `__type` return. */
export function introspectionCost(selected: readonly Selected[]): number {
  return sum(
    selected.map(({ node, children }) => 1 + (INTROSPECTED.get(node.name.value) ?? 1) * introspectionCost(children)),
  );
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

function requestedSize(node: FieldNode, variables: Variables): number | undefined {
  for (const argument of node.arguments ?? []) {
    const value = valueFromASTUntyped(argument.value, variables);
    if (Array.isArray(value)) return value.length;
    if (typeof value === 'number' && /^(first|last)$/.test(argument.name.value)) return Math.max(value, 1);
  }
  return undefined;
}
