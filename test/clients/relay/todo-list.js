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
  fragment todoList_todo on Todo
  @argumentDefinitions(count: { type: "Int", defaultValue: 10 }, cursor: { type: "String" })
  @refetchable(queryName: "TodoRefetchQuery") {
    title
    dueDate
    recurrence {
      rule
    }
    list {
      name
    }
    subtasks(first: $count, after: $cursor) @connection(key: "todoList_subtasks") {
      edges {
        node {
          title
        }
      }
    }
  }
`;

export const watch = graphql`
  subscription todoListSubscription($since: String) {
    todoChanges(since: $since) {
      todos {
        ...todoList_todo
      }
      lists {
        name
      }
      deletedIds @deleteRecord
      deletedListIds @deleteRecord
      cursor
    }
  }
`;
