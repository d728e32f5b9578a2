import { MAX_FILTER_LENGTH } from '../../core/filters/filter.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { changedOn, goneOn } from '../sync/changes.ts';
import { TodoChangesRef } from '../sync/sync.schema.ts';
import { savedFilterInput } from './saved-filter.input.ts';
import type { SavedFilter } from './saved-filter.ts';
import { MAX_FILTER_NAME, MAX_SAVED_FILTERS } from './saved-filter.ts';

const SavedFilterRef = builder.objectRef<SavedFilter>('SavedFilter').implement({
  description: 'A filter under a name. Only you can see it.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'A UUID.' }),
    name: t.exposeString('name', {
      description: 'It need not be unique.',
      extensions: { characters: MAX_FILTER_NAME },
    }),
    query: t.exposeString('query', {
      description: 'Pass it to `todos` as `filter.query`.',
      extensions: { characters: MAX_FILTER_LENGTH },
    }),
  }),
});

builder.objectFields(TodoChangesRef, (t) => ({
  savedFilters: t.field({
    type: [SavedFilterRef],
    description: 'Your saved filters that were created or changed, as they are now.',
    resolve: (page) => changedOn(page, 'savedFilter'),
  }),
  deletedSavedFilterIds: t.idList({
    description: 'The ids of saved filters that were deleted. None is also in `savedFilters`.',
    resolve: (page) => goneOn(page, 'savedFilter'),
  }),
}));

builder.queryField('savedFilters', (t) =>
  t.withAuth({ read: true }).field({
    type: [SavedFilterRef],
    description: 'Your saved filters, by name.',
    extensions: { cacheable: true, size: { default: MAX_SAVED_FILTERS, max: MAX_SAVED_FILTERS } },
    resolve: (_root, _args, { services, viewer }) => services.savedFilters.all(viewer.user.id),
  }),
);

const { shape } = savedFilterInput;
const NAME = { description: `Trimmed; 1 to ${MAX_FILTER_NAME} characters.`, validate: { schema: shape.name } };
const QUERY = { description: 'As for `filter.query`, and checked now.', validate: { schema: shape.query } };
const ID = { required: true, description: 'The id of the filter.', validate: { schema: shape.id } } as const;

builder.mutationFields((t) => ({
  createSavedFilter: t.withAuth({ write: true }).field({
    type: SavedFilterRef,
    description: `Saves a filter. You may have ${MAX_SAVED_FILTERS} at most.`,
    args: {
      name: t.arg.string({ ...NAME, required: true }),
      query: t.arg.string({ ...QUERY, required: true }),
      id: t.arg.id({
        description: 'A UUID of your choice. If you have that filter already, it is returned, so a retry is safe.',
        validate: { schema: shape.id },
      }),
    },
    resolve: (_root, draft, { services, viewer }) => services.savedFilters.create(viewer.user, draft),
  }),

  updateSavedFilter: t.withAuth({ write: true }).field({
    type: SavedFilterRef,
    description: 'Changes the fields given.',
    args: { id: t.arg.id(ID), name: t.arg.string(NAME), query: t.arg.string(QUERY) },
    resolve: (_root, { id, ...patch }, { services, viewer }) => services.savedFilters.update(viewer.user, id, patch),
  }),

  deleteSavedFilter: t.withAuth({ write: true }).field({
    type: SavedFilterRef,
    description: 'Erases a saved filter. No todo changes.',
    args: { id: t.arg.id(ID) },
    resolve: (_root, { id }, { services, viewer }) => services.savedFilters.delete(viewer.user.id, id),
  }),
}));
