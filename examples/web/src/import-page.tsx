import { type ReactNode, type SubmitEvent, useState } from 'react';
import { api, messageOf } from './api.ts';
import { type DateOrder, ImportDocument, type ImportMutation } from './generated/graphql.ts';
import { OWN_ZONE } from './schedule.ts';

/** The todos themselves arrive by the feed, like any others. */
export function ImportPage(): ReactNode {
  const [state, setState] = useState<{ isBusy?: true; problem?: string; report?: ImportMutation['importTodos'] }>({});
  const { isBusy, problem, report } = state;

  async function send(event: SubmitEvent<HTMLFormElement>): Promise<void> {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const options = { timeZone: OWN_ZONE, dateOrder: (form.get('dateOrder') || null) as DateOrder | null };
    setState({ isBusy: true });
    const { data, error } = await api.mutation(ImportDocument, { file: form.get('file') as File, options });
    setState({ report: data?.importTodos, problem: messageOf(error) });
  }

  return (
    <>
      <h1>Import</h1>
      <form className="card panel" onSubmit={send}>
        <label>
          A file from Todoist, Google Tasks or Taskwarrior, or iCalendar, todo.txt or CSV
          <input name="file" type="file" required />
        </label>
        <label>
          A date such as 01/02 in a spreadsheet has
          <select name="dateOrder">
            <option value="">the order that the file shows</option>
            <option value="DAY_FIRST">the day first</option>
            <option value="MONTH_FIRST">the month first</option>
          </select>
        </label>
        <button type="submit" className="primary" disabled={isBusy}>
          {isBusy ? 'Importing…' : 'Import'}
        </button>
        {problem && <p role="alert">{problem}</p>}
      </form>
      {report && (
        <section className="card panel" aria-label="Report" aria-live="polite">
          <p>
            New todos: {report.created}. New lists: {report.listsCreated}. Here already: {report.skipped}. Warnings:{' '}
            {report.warningCount}.
          </p>
          <p className="quiet warnings">
            {report.warnings.map(({ location, message }) => `${location}: ${message}`).join('\n')}
          </p>
        </section>
      )}
    </>
  );
}
