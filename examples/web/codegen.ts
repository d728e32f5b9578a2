import type { CodegenConfig } from '@graphql-codegen/cli';

export default {
  schema: '../../schema.graphql',
  documents: 'src/operations.graphql',
  generates: {
    'src/generated/': {
      preset: 'client',
      presetConfig: { fragmentMasking: false },
      config: { scalars: { Date: 'string', DateTime: 'string', File: 'File' }, useTypeImports: true },
    },
  },
} satisfies CodegenConfig;
