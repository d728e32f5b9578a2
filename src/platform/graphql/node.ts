import { builder } from './builder.ts';

export const NodeRef = builder.interfaceRef<{ id: string }>('Node').implement({
  description: 'Something that `node` can fetch again by its id.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'A UUID in lower case, unique across all types.' }),
  }),
});
