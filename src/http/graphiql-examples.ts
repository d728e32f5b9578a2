const query = `# Welcome to TodoQL. Press ▶ and pick an operation, from the top down.

# 1. Put the e-mail address and the password that the server printed
#    under Variables, below, and run LogIn.
mutation LogIn($email: String!, $password: String!) {
  token(email: $email, password: $password) {
    accessToken
  }
}

# 2. Put the accessToken in place of PASTE_THE_TOKEN under Headers,
#    and run CreateTodo.
mutation CreateTodo {
  createTodo(input: { title: "Buy milk", tags: ["home"] }) {
    id
    title
  }
}

# 3. Run ListTodos.
query ListTodos {
  todos(first: 20) {
    totalCount
    nodes {
      id
      title
      status
      tags
    }
  }
}

# 4. Leave Watch running, and create a todo from another window.
subscription Watch {
  todoChanges {
    todos {
      id
      title
    }
    deletedIds
    cursor
  }
}
`;

/** What GraphiQL opens on. The password is a variable because GraphiQL copies the query into the address bar. */
export const EXAMPLES = {
  query,
  variables: JSON.stringify({ email: 'admin@localhost', password: '' }, null, 2),
  headers: JSON.stringify({ Authorization: 'Bearer PASTE_THE_TOKEN' }, null, 2),
};
