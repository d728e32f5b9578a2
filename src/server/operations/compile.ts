import {
  type DocumentNode,
  type ExecutionArgs,
  type ExecutionResult,
  GraphQLError,
  GraphQLSchema,
  getVariableValues,
  Kind,
  type OperationDefinitionNode,
  OperationTypeNode,
  visit,
} from 'graphql';
import { type CompiledQuery, compileQuery, isCompiledQuery } from 'graphql-jit';
import type { Operation } from './operations.ts';

export type Compiled = (args: ExecutionArgs) => Promise<ExecutionResult>;

/** An operation as code from graphql-jit. Undefined unless that would answer just as graphql-js does. */
export function compile(operation: Operation): Compiled | undefined {
  const { schema, document, definition } = operation;
  const isQuery = definition.operation === 'query';
  if (!(isQuery || isLoneWrite(operation)) || !isSafeToCompile(document)) return undefined;
  const query = isQuery ? compileQuery(schema, document, definition.name?.value) : compileWrite(operation);
  return isCompiledQuery(query) ? (args) => run(query, definition, args) : undefined;
}

/**
 * graphql-jit's code for a mutation assigns closures to properties. V8 puts those in the old heap, from where they keep
 * the whole request alive until a full collection. A lone field needs no order, so it is compiled as a query would be.
 */
function compileWrite({ schema, document, definition }: Operation): CompiledQuery | ExecutionResult {
  const asQuery = { ...definition, operation: OperationTypeNode.QUERY };
  return compileQuery(
    new GraphQLSchema({ ...schema.toConfig(), query: schema.getMutationType(), mutation: undefined }),
    { ...document, definitions: document.definitions.map((each) => (each === definition ? asQuery : each)) },
    definition.name?.value,
    // Resolvers, and the plugins that wrap them, are still told the truth.
    { resolverInfoEnricher: () => ({ schema, operation: definition }) },
  );
}

async function run(
  query: CompiledQuery,
  definition: OperationDefinitionNode,
  args: ExecutionArgs,
): Promise<ExecutionResult> {
  // graphql-jit has its own rules for variables, so it gets them only once graphql-js has judged them.
  // It coerces them again, so each scalar and enum must accept what it has made. A test holds the schema to that.
  const declared = definition.variableDefinitions ?? [];
  const { coerced, errors } = getVariableValues(args.schema, declared, args.variableValues ?? {}, { maxErrors: 50 });
  if (errors) return { errors };
  const result = await query.query(args.rootValue, args.contextValue, coerced);
  return result.errors ? { ...result, errors: result.errors.map(toStandardError) } : result;
}

// graphql-jit's errors pass for graphql-js's, but may have no `extensions`.
function toStandardError({ message, path, originalError, locations }: GraphQLError): GraphQLError {
  return Object.assign(new GraphQLError(message, { path, originalError }), { locations });
}

// After a write has failed, graphql-jit would go on to the next, where graphql-js stops. And if a fork's payload
// leads back to Query, that is no root in `compileWrite`, and so has no `__schema` or `__type`.
function isLoneWrite({ definition: { operation, selectionSet }, introspects }: Operation): boolean {
  const [first, second] = selectionSet.selections;
  return operation === 'mutation' && first?.kind === Kind.FIELD && !second && !introspects;
}

// graphql-jit turns a variable that is left out of an input object into null, has faults with @skip on
// fragments, and keeps variables and results in plain objects, where names such as __proto__ are taken.
function isSafeToCompile(document: DocumentNode): boolean {
  let safe = true;
  visit(document, {
    enter(node, key, parent) {
      const isArgument = parent && 'kind' in parent && parent.kind === Kind.ARGUMENT;
      if (node.kind === Kind.VARIABLE && key !== 'variable' && !isArgument) safe = false;
      if (node.kind === Kind.VARIABLE_DEFINITION && node.defaultValue) safe = false;
      if (node.kind === Kind.VARIABLE && node.name.value in Object.prototype) safe = false;
      if (node.kind === Kind.DIRECTIVE) safe = false;
      if (node.kind === Kind.FIELD && node.alias?.value === '__proto__') safe = false;
    },
  });
  return safe;
}
