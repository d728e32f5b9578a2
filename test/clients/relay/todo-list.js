import { graphql } from 'relay-runtime';

export const list = graphql`
  fragment todoList_query on Query
  @argumentDefinitions(first: { type: "Int", defaultValue: 2 }, after: { type: "String" })
  @refetchable(queryName: "TodoListPageQuery") {
    todos(first: $first, after: $after) @connection(key: "todoList_todos") {
      edges {
        node {
          ...todoList_todo
        }
      }
    }
  }
`;

export const item = graphql`
  fragment todoList_todo on Todo @refetchable(queryName: "TodoRefetchQuery") {
    title
    dueDate
  }
`;
