import { useState } from 'react';
import type { Api } from '../../api/api.ts';
import { TodoCommentsDocument, type TodoCommentsQuery } from '../../generated/graphql.ts';
import type { Edit } from '../../plan/edit.ts';
import type { Todo } from '../../plan/plan.ts';
import { useMe, useSession } from '../../session/use-session.ts';
import { useStoredReply } from '../../session/use-stored-reply.ts';
import { commentsKey } from '../../sync/replica.ts';
import { type Thread, withCommentEdits } from './thread.ts';

const SHOWN_AT_FIRST = 20;
const PAGE_SIZE = 50;

export interface ShownThread extends Thread {
  /** False while the device has none of the comments that the todo is known to have. */
  readonly isLoaded: boolean;
  readonly isStale: boolean;
  showEarlier(): void;
}

export function useThread({ id, version, comments: { totalCount } }: Todo): ShownThread {
  const { api } = useSession();
  const me = useMe();
  // This stores how many old comments are hidden, so that a new comment does not hide another.
  const [hidden, setHidden] = useState(Math.max(0, totalCount - SHOWN_AT_FIRST));
  const wanted = totalCount === 0 ? 0 : Math.max(SHOWN_AT_FIRST, totalCount - hidden);
  const load = (): Promise<Thread> => loadThread(api, id, wanted);
  const concerns = (edit: Edit): boolean => 'todoId' in edit && edit.todoId === id;
  const { reply, edits, isStale } = useStoredReply(commentsKey(id), load, `${version} ${hidden}`, concerns);
  return {
    comments: withCommentEdits(reply?.comments ?? [], edits, id, me.id),
    hasEarlier: reply?.hasEarlier ?? false,
    isLoaded: reply !== undefined || totalCount === 0,
    isStale,
    showEarlier: () => setHidden(hidden - PAGE_SIZE),
  };
}

/** Loads the latest `count` comments, a page at a time. */
async function loadThread(api: Api, todoId: string, count: number): Promise<Thread> {
  let thread: Thread = { comments: [], hasEarlier: count > 0 };
  let before: string | null = null;
  while (thread.hasEarlier && thread.comments.length < count) {
    const last = Math.min(PAGE_SIZE, count - thread.comments.length);
    const reply: TodoCommentsQuery = await api.request(TodoCommentsDocument, { todoId, last, before });
    if (!reply.todo) throw new Error('The server does not have this todo.');
    const { nodes, pageInfo } = reply.todo.comments;
    thread = { comments: [...nodes, ...thread.comments], hasEarlier: pageInfo.hasPreviousPage };
    before = pageInfo.startCursor;
  }
  return thread;
}
