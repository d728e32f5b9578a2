/* eslint-disable */
import * as types from './graphql';
import type { TypedDocumentNode as DocumentNode } from '@graphql-typed-document-node/core';

/**
 * Map of all GraphQL operations in the project.
 *
 * This map has several performance disadvantages:
 * 1. It is not tree-shakeable, so it will include all operations in the project.
 * 2. It is not minifiable, so the string of a GraphQL query will be multiple times inside the bundle.
 * 3. It does not support dead code elimination, so it will add unused operations.
 *
 * Therefore it is highly recommended to use the babel or swc plugin for production.
 * Learn more about it here: https://the-guild.dev/graphql/codegen/plugins/presets/preset-client#reducing-bundle-size
 */
type Documents = {
    "fragment Login on AuthToken {\n  accessToken\n  refreshToken\n  user {\n    id\n    name\n  }\n}\n\nfragment Todo on Todo {\n  id\n  title\n  status\n  tags\n  createdAt\n}\n\nmutation LogIn($email: String!, $password: String!) {\n  token(email: $email, password: $password) {\n    ...Login\n  }\n}\n\nmutation Refresh($refreshToken: String!) {\n  refreshToken(refreshToken: $refreshToken) {\n    ...Login\n  }\n}\n\nmutation LogOut {\n  logout\n}\n\nquery Changes($since: String) {\n  changes(since: $since, first: 500) {\n    todos {\n      ...Todo\n    }\n    deletedIds\n    cursor\n    hasMore\n  }\n}\n\nsubscription Watch {\n  todoChanges {\n    cursor\n  }\n}\n\nmutation Create($input: CreateTodoInput!) {\n  createTodo(input: $input) {\n    id\n  }\n}\n\nmutation Update($id: ID!, $input: UpdateTodoInput!) {\n  updateTodo(id: $id, input: $input) {\n    id\n  }\n}\n\nmutation Delete($id: ID!) {\n  deleteTodo(id: $id) {\n    id\n  }\n}\n\nmutation Restore($id: ID!) {\n  restoreTodo(id: $id) {\n    id\n  }\n}": typeof types.LoginFragmentDoc,
};
const documents: Documents = {
    "fragment Login on AuthToken {\n  accessToken\n  refreshToken\n  user {\n    id\n    name\n  }\n}\n\nfragment Todo on Todo {\n  id\n  title\n  status\n  tags\n  createdAt\n}\n\nmutation LogIn($email: String!, $password: String!) {\n  token(email: $email, password: $password) {\n    ...Login\n  }\n}\n\nmutation Refresh($refreshToken: String!) {\n  refreshToken(refreshToken: $refreshToken) {\n    ...Login\n  }\n}\n\nmutation LogOut {\n  logout\n}\n\nquery Changes($since: String) {\n  changes(since: $since, first: 500) {\n    todos {\n      ...Todo\n    }\n    deletedIds\n    cursor\n    hasMore\n  }\n}\n\nsubscription Watch {\n  todoChanges {\n    cursor\n  }\n}\n\nmutation Create($input: CreateTodoInput!) {\n  createTodo(input: $input) {\n    id\n  }\n}\n\nmutation Update($id: ID!, $input: UpdateTodoInput!) {\n  updateTodo(id: $id, input: $input) {\n    id\n  }\n}\n\nmutation Delete($id: ID!) {\n  deleteTodo(id: $id) {\n    id\n  }\n}\n\nmutation Restore($id: ID!) {\n  restoreTodo(id: $id) {\n    id\n  }\n}": types.LoginFragmentDoc,
};

/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 *
 *
 * @example
 * ```ts
 * const query = graphql(`query GetUser($id: ID!) { user(id: $id) { name } }`);
 * ```
 *
 * The query argument is unknown!
 * Please regenerate the types.
 */
export function graphql(source: string): unknown;

/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "fragment Login on AuthToken {\n  accessToken\n  refreshToken\n  user {\n    id\n    name\n  }\n}\n\nfragment Todo on Todo {\n  id\n  title\n  status\n  tags\n  createdAt\n}\n\nmutation LogIn($email: String!, $password: String!) {\n  token(email: $email, password: $password) {\n    ...Login\n  }\n}\n\nmutation Refresh($refreshToken: String!) {\n  refreshToken(refreshToken: $refreshToken) {\n    ...Login\n  }\n}\n\nmutation LogOut {\n  logout\n}\n\nquery Changes($since: String) {\n  changes(since: $since, first: 500) {\n    todos {\n      ...Todo\n    }\n    deletedIds\n    cursor\n    hasMore\n  }\n}\n\nsubscription Watch {\n  todoChanges {\n    cursor\n  }\n}\n\nmutation Create($input: CreateTodoInput!) {\n  createTodo(input: $input) {\n    id\n  }\n}\n\nmutation Update($id: ID!, $input: UpdateTodoInput!) {\n  updateTodo(id: $id, input: $input) {\n    id\n  }\n}\n\nmutation Delete($id: ID!) {\n  deleteTodo(id: $id) {\n    id\n  }\n}\n\nmutation Restore($id: ID!) {\n  restoreTodo(id: $id) {\n    id\n  }\n}"): (typeof documents)["fragment Login on AuthToken {\n  accessToken\n  refreshToken\n  user {\n    id\n    name\n  }\n}\n\nfragment Todo on Todo {\n  id\n  title\n  status\n  tags\n  createdAt\n}\n\nmutation LogIn($email: String!, $password: String!) {\n  token(email: $email, password: $password) {\n    ...Login\n  }\n}\n\nmutation Refresh($refreshToken: String!) {\n  refreshToken(refreshToken: $refreshToken) {\n    ...Login\n  }\n}\n\nmutation LogOut {\n  logout\n}\n\nquery Changes($since: String) {\n  changes(since: $since, first: 500) {\n    todos {\n      ...Todo\n    }\n    deletedIds\n    cursor\n    hasMore\n  }\n}\n\nsubscription Watch {\n  todoChanges {\n    cursor\n  }\n}\n\nmutation Create($input: CreateTodoInput!) {\n  createTodo(input: $input) {\n    id\n  }\n}\n\nmutation Update($id: ID!, $input: UpdateTodoInput!) {\n  updateTodo(id: $id, input: $input) {\n    id\n  }\n}\n\nmutation Delete($id: ID!) {\n  deleteTodo(id: $id) {\n    id\n  }\n}\n\nmutation Restore($id: ID!) {\n  restoreTodo(id: $id) {\n    id\n  }\n}"];

export function graphql(source: string) {
  return (documents as any)[source] ?? {};
}

export type DocumentType<TDocumentNode extends DocumentNode<any, any>> = TDocumentNode extends DocumentNode<  infer TType,  any>  ? TType  : never;