import {
  type FieldNode,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  getNamedType,
  Kind,
  type SelectionSetNode,
} from 'graphql';
import type { Only } from '../../core/values.ts';

const KNOWN = new WeakMap<FieldNode, Only>();

/**
 * The properties that the query will read of the object which a field returns, or of the items of its connection.
 * Undefined, for all, if it names a field that is not exposed and does not say what it `reads`.
 */
export function propertiesRead({ fieldNodes, returnType, fragments }: GraphQLResolveInfo): Only {
  // A node that is merged with others may be merged differently elsewhere.
  const lone = fieldNodes.length === 1 ? fieldNodes[0] : undefined;
  if (lone && KNOWN.has(lone)) return KNOWN.get(lone);

  const fieldsIn = (set: SelectionSetNode | undefined): FieldNode[] =>
    (set?.selections ?? []).flatMap((each) => {
      if (each.kind === Kind.FIELD) return each.name.value === '__typename' ? [] : each;
      return fieldsIn((each.kind === Kind.FRAGMENT_SPREAD ? fragments[each.name.value] : each)?.selectionSet);
    });
  const readsOf = (type: GraphQLObjectType, { selectionSet }: FieldNode): (string | undefined)[] =>
    fieldsIn(selectionSet).flatMap((node): readonly (string | undefined)[] => {
      const field = type.getFields()[node.name.value];
      const { reads, pothosExposedField } = field?.extensions ?? {};
      if (reads === 'beneath') return readsOf(getNamedType(field?.type) as GraphQLObjectType, node);
      return reads ?? [pothosExposedField as string | undefined];
    });

  const names = fieldNodes.flatMap((node) => readsOf(getNamedType(returnType) as GraphQLObjectType, node));
  const only = names.includes(undefined) ? undefined : [...new Set(names as string[])].sort().join(' ');
  if (lone) KNOWN.set(lone, only);
  return only;
}
