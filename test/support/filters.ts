export const SAVE_FILTER = `mutation ($name: String!, $query: String!, $id: ID) {
  createSavedFilter(name: $name, query: $query, id: $id) { id name query }
}`;

export async function saveFilter(client, name, query = 'today', id = undefined) {
  return (await client.data(SAVE_FILTER, { name, query, id })).createSavedFilter;
}

export async function savedFiltersOf(client) {
  return (await client.data('{ savedFilters { id name query } }')).savedFilters;
}
