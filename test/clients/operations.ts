import { parse } from 'graphql';

export const LOG_IN = parse(`mutation LogIn($email: String!, $password: String!) {
  token(email: $email, password: $password) { accessToken refreshToken }
}`);

export const REFRESH = parse(`mutation Refresh($refreshToken: String!) {
  refreshToken(refreshToken: $refreshToken) { __typename accessToken refreshToken }
}`);

export const ME = parse('query Me { me { id email } }');

export const TODOS = parse(`query Todos($after: String, $filter: TodoFilter) {
  todos(first: 2, after: $after, filter: $filter) {
    edges { cursor node { id title description } }
    pageInfo { hasNextPage endCursor }
  }
}`);

export const CREATE = parse('mutation Create($title: String!) { createTodo(input: { title: $title }) { id title } }');

export const EDIT = parse(`mutation Edit($id: ID!, $title: String, $description: String) {
  updateTodo(id: $id, input: { title: $title, description: $description }) { id title description }
}`);

export const WATCH = parse(`subscription Watch($since: String) {
  todoChanges(since: $since) { todos { id title } lists { id name } deletedIds deletedListIds cursor }
}`);

export const ATTACH = parse(`mutation Attach($todoId: ID!, $file: File!) {
  addAttachment(todoId: $todoId, file: $file) { id filename size url }
}`);

export const PLAN = parse(`query Plan($id: ID!, $after: String) {
  lists { id name members { userId role } }
  todo(id: $id) {
    id
    recurrence { rule from }
    subtasks(first: 2, after: $after) { edges { cursor node { id title } } pageInfo { hasNextPage endCursor } }
    comments(first: 5) { edges { cursor node { id text } } pageInfo { hasNextPage endCursor } }
  }
}`);

export const COMPLETE = parse(`mutation Complete($id: ID!) {
  completeTodo(id: $id) { id recurrence { rule from } nextOccurrence { id dueDate } }
}`);

export const INVITE = parse(`mutation Invite($listId: ID!) {
  createInvitation(listId: $listId, role: VIEWER) { code invitation { id role } }
}`);

export const IMPORT = parse(`mutation Import($file: File!) {
  importTodos(file: $file) { created warnings { location message } }
}`);
