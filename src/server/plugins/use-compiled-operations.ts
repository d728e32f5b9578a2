import {
  type DocumentNode,
  type ExecutionArgs,
  type ExecutionResult,
  GraphQLError,
  getVariableValues,
  Kind,
  type OperationDefinitionNode,
  visit,
} from 'graphql';
import { type CompiledQuery, compileQuery, isCompiledQuery } from 'graphql-jit';
import { LRUCache } from 'lru-cache';
import type { Operation } from '../operations/operations.ts';
import type { ServerPlugin } from './plugin.ts';
import { operationOf } from './plugin.ts';

/** Compiling costs as much as dozens of runs, and the code takes memory for each field. */
export const COMPILE_AFTER_RUNS = 5;
const MAX_FIELDS = 200;
const MAX_COMPILED = 100;

/** Runs the operations that keep coming back as code from graphql-jit. */
export function useCompiledOperations(): ServerPlugin {
  const runs = new WeakMap<Operation, number>();
  const compiled = new LRUCache<Operation, CompiledQuery>({ max: MAX_COMPILED });

  function compileIfDue(operation: Operation): CompiledQuery | undefined {
    const { schema, document, definition, access, fieldCount } = operation;
    if (!isQueryOrLoneWrite(definition) || access !== 'guarded' || fieldCount > MAX_FIELDS) return undefined;
    const count = (runs.get(operation) ?? 0) + 1;
    runs.set(operation, count);
    if (count !== COMPILE_AFTER_RUNS || !isSafeToCompile(document)) return undefined;

    const query = compileQuery(schema, document, definition.name?.value);
    if (!isCompiledQuery(query)) return undefined;
    compiled.set(operation, query);
    runs.delete(operation);
    return query;
  }

  return {
    onExecute({ executeFn, setExecuteFn }) {
      setExecuteFn((args: ExecutionArgs) => {
        const operation = operationOf(args);
        const query = operation && (compiled.get(operation) ?? compileIfDue(operation));
        return query ? run(query, operation, args) : executeFn(args);
      });
    },
  };
}

async function run(query: CompiledQuery, { definition }: Operation, args: ExecutionArgs): Promise<ExecutionResult> {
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

// After a write has failed, graphql-jit would go on to the next, where graphql-js stops.
function isQueryOrLoneWrite({ operation, selectionSet: { selections } }: OperationDefinitionNode): boolean {
  if (operation !== 'mutation') return operation === 'query';
  return selections.length === 1 && selections[0]?.kind === Kind.FIELD;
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
