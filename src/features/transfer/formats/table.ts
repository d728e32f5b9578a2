import { finished } from 'node:stream/promises';
import { CsvError, parse } from 'csv-parse';
import { parse as parseLine } from 'csv-parse/sync';
import type { FileText, Reading } from './format.ts';
import { chunksOf, unreadable } from './format.ts';

const DELIMITERS = [',', ';', '\t', '|'];
// A title, notes and empty rows may stand above the header.
const HEADER_WITHIN = 20;
const MAX_DELIMITERS_IN_ROW = 1_000_000;
const LENIENT = { relax_column_count: true, relax_quotes: true, record_delimiter: '\n' } as const;

export interface Header {
  /** As the file has them. */
  readonly names: readonly string[];
  readonly delimiter: string;
  readonly line: number;
  /** Where the next line begins. */
  readonly end: number;
}

export interface Row {
  readonly cells: readonly string[];
  readonly line: number;
}

/** So that `Due Date`, `due_date` and `DueDate` are one. */
export function columnKey(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\d]/gu, '');
}

/** The line, and the delimiter, that give the highest `score` above 0. It is given the names as keys. */
export function findHeader(text: FileText, score: (keys: readonly string[]) => number): Header | undefined {
  const declared = /^"?sep=(.)/i.exec(text.start)?.[1];
  let [best, highest, end]: [Header | undefined, number, number] = [undefined, 0, 0];
  for (const [index, content] of text.start.split('\n', HEADER_WITHIN).entries()) {
    end += content.length + 1;
    for (const delimiter of declared && declared !== '"' ? [declared] : DELIMITERS) {
      const names = cellsOf(content, delimiter);
      const points = score(names.map(columnKey));
      if (points > highest) [best, highest] = [{ names, delimiter, line: index + 1, end }, points];
    }
    // A row of data must not outdo a header that has several columns.
    if (highest > 1) break;
  }
  return best;
}

function cellsOf(line: string, delimiter: string): string[] {
  try {
    return parseLine(line.slice(0, 20_000), { ...LENIENT, delimiter })[0] ?? [];
  } catch {
    return [];
  }
}

/** The rows below a header, but for the empty ones. */
export async function* rowsOf(text: FileText, header: Header, { pace }: Reading): AsyncGenerator<Row> {
  const { delimiter } = header;
  const rows: Row[] = [];
  let [line, delimiters] = [header.line + 1, 0];
  const parser = parse({ ...LENIENT, delimiter }).on('error', () => {});
  parser.on('data', (cells: string[]) => {
    if (cells.some((cell) => cell.trim())) rows.push({ cells, line });
    for (const cell of cells) for (let at = cell.indexOf('\n'); at >= 0; at = cell.indexOf('\n', at + 1)) line++;
    line++;
    delimiters = 0;
  });
  try {
    for (const chunk of chunksOf(text, header.end)) {
      for (let at = chunk.indexOf(delimiter); at >= 0; at = chunk.indexOf(delimiter, at + 1)) delimiters++;
      if (delimiters > MAX_DELIMITERS_IN_ROW) throw unreadable('the row has too many cells.', line);
      await new Promise<void>((done, fail) => parser.write(chunk, (error) => (error ? fail(error) : done())));
      yield* rows.splice(0);
      await pace();
    }
    await finished(parser.end());
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw unreadable(error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote is never closed.' : 'it is not valid CSV.', line);
  }
  yield* rows;
}
