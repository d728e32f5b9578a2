import type { ReactNode } from 'react';
import type { ReportFragment } from '../generated/graphql.ts';
import { counted } from '../ui/counted.ts';
import { Item, Items } from '../ui/items.tsx';
import { Callout } from '../ui/page.tsx';
import { FORMAT_NAMES } from './formats.ts';
import { inPlainWords, summaryOf } from './import-words.ts';

interface Props {
  readonly report: ReportFragment;
  readonly isDone: boolean;
  readonly children?: ReactNode;
}

const MOST_UNFOLDED = 3;

export function ImportReport({ report, isDone, children }: Props): ReactNode {
  const { format, warnings, warningCount } = report;
  return (
    <>
      <Callout>
        <p role="status">
          <strong>{summaryOf(report, isDone)}</strong>
        </p>
        <p className="small">Kind of file: {FORMAT_NAMES[format]}</p>
      </Callout>
      {warningCount > 0 && (
        <details className="import-warnings" open={!isDone && warningCount <= MOST_UNFOLDED}>
          <summary>{counted(warningCount, 'thing does', 'things do')} not carry over exactly</summary>
          <Items label="Warnings">
            {warnings.map(({ location, message }, index) => (
              <Item
                // biome-ignore lint/suspicious/noArrayIndexKey: warnings have no id, and may repeat.
                key={index}
                title={location.replace(/^./, (first) => first.toUpperCase())}
                facts={[inPlainWords(message)]}
              />
            ))}
          </Items>
          {warningCount > warnings.length && <p className="muted small">These are the first {warnings.length}.</p>}
        </details>
      )}
      {children}
    </>
  );
}
