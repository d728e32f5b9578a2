import { globSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { codegen } from '@graphql-codegen/core';
import * as documents from '@graphql-codegen/typed-document-node';
import * as operations from '@graphql-codegen/typescript-operations';
import { parse } from 'graphql';

/** Checks the app's `.graphql` files against the schema, and writes their types to `generated/graphql.ts`. */
export async function writeOperationTypes(): Promise<void> {
  const pathOf = (name: string): string => join(import.meta.dirname, name);
  const read = (name: string) => parse(readFileSync(pathOf(name), 'utf8'));
  const names = globSync('**/*.graphql', { cwd: import.meta.dirname }).sort();
  const source = await codegen({
    filename: 'graphql.ts',
    schema: read('../schema.graphql'),
    documents: names.map((location) => ({ location, document: read(location) })),
    plugins: [{ operations: {} }, { documents: {} }],
    pluginMap: { operations, documents },
    config: {
      scalars: { ID: 'string', Date: 'string', DateTime: 'string', File: 'File' },
      // Documents stay text, so the app ships no GraphQL parser or printer.
      documentMode: 'string',
      immutableTypes: true,
      useTypeImports: true,
    },
  });
  mkdirSync(pathOf('generated'), { recursive: true });
  writeFileSync(pathOf('generated/graphql.ts'), source);
}

if (import.meta.main) await writeOperationTypes();
