import {
  type DocumentNode,
  type ExecutionArgs,
  type ExecutionResult,
  execute,
  GraphQLError,
  getVariableValues,
  Kind,
  visit,
} from 'graphql';
import { type CompiledQuery, compileQuery, isCompiledQuery } from 'graphql-jit';
import { LRUCache } from 'lru-cache';
import type { Operation } from '../operations/operations.ts';

/** Compiling costs as much as dozens of runs, and the code takes memory for each field. */
export const COMPILE_AFTER_RUNS = 5;
const MAX_FIELDS = 200;
const MAX_COMPILED = 100;

interface Execution extends ExecutionArgs {
  readonly operation: Operation;
  readonly variableValues: Record<string, unknown>;
}

/** Runs queries and mutations on graphql-js, and the queries that keep coming back as code from graphql-jit. */
export class Executor {
  readonly #runs = new WeakMap<Operation, number>();
  readonly #compiled = new LRUCache<Operation, CompiledQuery>({ max: MAX_COMPILED });

  async execute(execution: Execution): Promise<ExecutionResult> {
    const { schema, operation, variableValues, contextValue } = execution;
    const compiled = this.#compiled.get(operation) ?? this.#compileIfDue(execution);
    if (!compiled) return execute(execution);
    // graphql-jit has its own rules for variables, so it gets them only once graphql-js has judged them.
    const definitions = operation.definition.variableDefinitions ?? [];
    const { coerced, errors } = getVariableValues(schema, definitions, variableValues, { maxErrors: 50 });
    if (errors) return { errors };
    const result = await compiled.query(undefined, contextValue, coerced);
    return result.errors ? { ...result, errors: result.errors.map(toStandardError) } : result;
  }

  #compileIfDue({ schema, operation }: Execution): CompiledQuery | undefined {
    const { document, definition, access, fieldCount } = operation;
    if (definition.operation !== 'query' || access !== 'guarded' || fieldCount > MAX_FIELDS) return undefined;
    const runs = (this.#runs.get(operation) ?? 0) + 1;
    this.#runs.set(operation, runs);
    if (runs !== COMPILE_AFTER_RUNS || !isSafeToCompile(document)) return undefined;

    const compiled = compileQuery(schema, document, definition.name?.value);
    if (!isCompiledQuery(compiled)) return undefined;
    this.#compiled.set(operation, compiled);
    this.#runs.delete(operation);
    return compiled;
  }
}

// graphql-jit's errors pass for graphql-js's, but may have no `extensions`.
function toStandardError({ message, path, originalError, locations }: GraphQLError): GraphQLError {
  return Object.assign(new GraphQLError(message, { path, originalError }), { locations });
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
