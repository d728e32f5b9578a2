import { FileUp } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { DropZone, type DropZoneProps, FileTrigger, isFileDropItem } from 'react-aria-components';
import type { ReportFragment } from '../generated/graphql.ts';
import { newId } from '../state/ids.ts';
import { Button } from '../ui/button.tsx';
import { Fault } from '../ui/forms/form.tsx';
import { Group, Item, Items } from '../ui/items.tsx';
import { SOURCES } from './formats.ts';
import { ImportPreview } from './import-preview.tsx';
import { ImportReport } from './import-report.tsx';
import { MOST_BYTES, TOO_LARGE } from './import-words.ts';
import './transfer.css';

export function ImportSection(): ReactNode {
  const [chosen, setChosen] = useState<{ key: string; file: File } | null>(null);
  const [done, setDone] = useState<ReportFragment | null>(null);
  const choose = (file: File | undefined): void => {
    if (!file) return;
    setChosen({ key: newId(), file });
    setDone(null);
  };
  const drop: DropZoneProps['onDrop'] = async ({ items }) => choose(await items.find(isFileDropItem)?.getFile());
  const finish = (report: ReportFragment): void => {
    setChosen(null);
    setDone(report);
  };
  const isTooLarge = !!chosen && chosen.file.size > MOST_BYTES;

  return (
    <>
      {done && <ImportReport report={done} isDone />}
      <DropZone className="drop-zone" aria-label="Drop a file to import" onDrop={drop}>
        <FileUp />
        <p>{chosen ? <strong>{chosen.file.name}</strong> : 'You see what a file holds before anything is added.'}</p>
        <FileTrigger onSelect={(files) => choose(files?.[0])}>
          <Button variant={chosen || done ? 'plain' : 'primary'}>
            {chosen || done ? 'Choose another file' : 'Choose a file'}
          </Button>
        </FileTrigger>
        <p className="muted small wide-only">or drop one here</p>
      </DropZone>
      {isTooLarge && <Fault>{TOO_LARGE}</Fault>}
      {chosen && !isTooLarge && <ImportPreview key={chosen.key} file={chosen.file} onImported={finish} />}
      {!chosen && !done && (
        <Group title="Where to get the file">
          <Items label="Apps">
            {Object.entries(SOURCES).map(([app, how]) => (
              <Item key={app} title={app} facts={[how]} />
            ))}
          </Items>
        </Group>
      )}
    </>
  );
}
