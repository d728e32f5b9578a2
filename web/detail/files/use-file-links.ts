import { useEffect, useState } from 'react';
import { FileLinksDocument } from '../../generated/graphql.ts';
import type { Todo } from '../../plan/plan.ts';
import { useIsOffline, useSession } from '../../session/use-session.ts';

const CHECK_MS = 15_000;
const RENEW_MS = 4 * 60_000;
/** A link works for at least ten minutes. */
const EXPIRY_MS = 9 * 60_000;

const NO_LINKS: ReadonlyMap<string, string> = new Map();

/** Returns the signed links of a todo's files by their ids, and renews them before they expire. */
export function useFileLinks({ id: todoId, attachments }: Todo): ReadonlyMap<string, string> {
  const { api } = useSession();
  const isOffline = useIsOffline();
  const [links, setLinks] = useState(NO_LINKS);
  const fileIds = attachments.map(({ id }) => id).join();

  useEffect(() => {
    if (!fileIds || isOffline) return;
    const ended = new AbortController();
    let loadedAt: number | undefined;
    const renew = async (): Promise<void> => {
      const age = Date.now() - (loadedAt ?? 0);
      if (document.hidden || age < RENEW_MS) return;
      if (loadedAt && age > EXPIRY_MS) setLinks(NO_LINKS);
      const reply = await api.request(FileLinksDocument, { todoId }, ended.signal).catch(() => null);
      if (!reply?.todo) return;
      loadedAt = Date.now();
      setLinks(new Map(reply.todo.attachments.map(({ id, url }) => [id, url])));
    };
    void renew();
    const timer = setInterval(renew, CHECK_MS);
    document.addEventListener('visibilitychange', renew, ended);
    return () => {
      ended.abort();
      clearInterval(timer);
    };
  }, [api, todoId, fileIds, isOffline]);

  return isOffline ? NO_LINKS : links;
}
