/** Maps each kind of item on the change feed to its type. Features add their kinds by declaration merging. */
// biome-ignore lint/suspicious/noEmptyInterface: a type alias could not be merged into.
export interface ItemKinds {}

export type ItemKind = keyof ItemKinds;
