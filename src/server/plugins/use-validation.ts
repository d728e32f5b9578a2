import { type DocumentNode, GraphQLError, NoSchemaIntrospectionCustomRule, type validate } from 'graphql';
import type { ServerPlugin } from './plugin.ts';

const MAX_ERRORS = 20;

interface Verdict {
  readonly schema: unknown;
  readonly rules: readonly { readonly name: string }[];
  readonly errors: readonly GraphQLError[];
}

/** Validates a document once for a schema and a set of rules. Yoga's cache would join the rules' names for each request. */
export function useValidation({ introspection }: { introspection: boolean }): ServerPlugin {
  const verdicts = new WeakMap<DocumentNode, Verdict>();
  return {
    onValidate({ validateFn, setValidationFn, addValidationRule }) {
      if (!introspection) addValidationRule(NoSchemaIntrospectionCustomRule);
      setValidationFn((...[schema, document, given]: Parameters<typeof validate>) => {
        const rules = given ?? [];
        const known = verdicts.get(document);
        if (known?.schema === schema && areAlike(known.rules, rules)) return known.errors;
        let errors: readonly GraphQLError[];
        try {
          errors = validateFn(schema, document, given, { maxErrors: MAX_ERRORS });
        } catch (error) {
          // graphql-js throws, rather than reports, on a variable in a directive at the root of a subscription.
          if (!(error instanceof GraphQLError)) throw error;
          errors = [error];
        }
        verdicts.set(document, { schema, rules, errors });
        return errors;
      });
    },
  };
}

// By name, as in Yoga: a plugin may make its rule anew each time.
function areAlike(some: Verdict['rules'], others: Verdict['rules']): boolean {
  return (
    some.length === others.length && some.every((rule, at) => rule === others[at] || rule.name === others[at]?.name)
  );
}
