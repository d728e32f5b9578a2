import { builder } from '../../../platform/graphql/builder.ts';
import type { Context } from '../../../platform/graphql/context.ts';
import type { Person } from './user.ts';

export const PersonRef = builder.objectRef<Person>('Person').implement({
  description:
    'Someone’s name, with no address. They may have left the list since. It has no `id` field, since a normalised cache would then confuse it with the `User`.',
  fields: (t) => ({
    userId: t.exposeID('userId', { description: 'Their user id.' }),
    name: t.exposeString('name', { description: 'What to call them today.', extensions: { characters: 100 } }),
  }),
});

interface PersonField<Parent> {
  readonly type: typeof PersonRef;
  readonly nullable: true;
  readonly description: string;
  readonly extensions: { readonly cacheable: false };
  resolve(parent: Parent, args: object, context: Context): Promise<Person | null> | null;
}

/** The options of a field that names a user. It is never cached, since a new name is on nobody's change feed. */
export function personField<Parent>(
  description: string,
  idOf: (parent: Parent) => string | null | undefined,
): PersonField<Parent> {
  return {
    type: PersonRef,
    nullable: true,
    description,
    extensions: { cacheable: false },
    resolve(parent, _args, { services }) {
      const id = idOf(parent);
      return id ? services.users.person(id) : null;
    },
  };
}
