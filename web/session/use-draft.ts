import { useState } from 'react';
import { useSession } from './use-session.ts';

/** Text that is being typed. It is stored at each key, so it outlasts a closed panel, a reload and an ended login. */
export function useDraft(key: string): [text: string, setText: (text: string) => void] {
  const { drafts } = useSession();
  const stored = (): { key: string; text: string } => ({ key, text: drafts.read<string>(key) ?? '' });
  const [draft, setDraft] = useState(stored);
  const setText = (text: string): void => {
    setDraft({ key, text });
    drafts.write(key, text || null);
  };
  return [(draft.key === key ? draft : stored()).text, setText];
}
