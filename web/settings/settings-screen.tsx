import type { ReactNode } from 'react';
import { OfflineNote } from '../session/online.tsx';
import { useMe } from '../session/use-session.ts';
import { Screen, ScreenBody } from '../shell/screen.tsx';
import { sectionFor } from './sections.ts';
import { SettingsIndex } from './settings-index.tsx';
import './settings.css';

export function SettingsScreen({ section: name }: { section: string }): ReactNode {
  const section = sectionFor(useMe(), name);
  return (
    <Screen title={section?.title ?? 'Settings'} backTo={section ? '#/settings' : '#/browse'} hasUndo={false}>
      {/* The key makes each page start at its top. */}
      <ScreenBody key={name}>
        <div className="settings stack">
          {section && !section.worksOffline && <OfflineNote />}
          {section ? <section.Body /> : <SettingsIndex />}
        </div>
      </ScreenBody>
    </Screen>
  );
}
