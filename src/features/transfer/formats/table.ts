import { finished } from 'node:stream/promises';
import { CsvError, parse } from 'csv-parse';
import { parse as parseAtOnce } from 'csv-parse/sync';
import type { FileText, Reading } from './format.ts';
import { chunksOf, quoted, unreadable } from './format.ts';

const DELIMITERS = [',', ';', '\t', '|'];
// A title, notes and empty rows may stand above the header.
const HEADER_WITHIN = 20;
const MAX_TITLE_ROWS = 3;
// csv-parse builds an error for each row of another width, even where it allows them, and blank lines are such rows.
const SLICE_BYTES = 256;
const MAX_DELIMITERS_IN_ROW = 1_000_000;
const LENIENT = { relax_column_count: true, relax_quotes: true, record_delimiter: '\n' } as const;

export interface Header {
  /** As the file has them. */
  readonly names: readonly string[];
  readonly delimiter: string;
  /** How many rows stand above it. */
  readonly index: number;
  /** Whether the next row is as wide. */
  readonly isRegular: boolean;
}

export interface Row {
  readonly cells: readonly string[];
  readonly line: number;
}

/** So that `Due Date`, `due_date` and `DueDate` are one. */
export function columnKey(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\d]/gu, '');
}

function filledIn(cells: readonly string[]): string[] {
  return cells.map((cell) => cell.trim()).filter(Boolean);
}

/** Of the delimiter that gives the highest `score` above 0. That is given the names as keys. */
export function findHeader(text: FileText, score: (keys: readonly string[]) => number): Header | undefined {
  const declared = /^"?sep=([^"\n])/i.exec(text.start)?.[1];
  const pointsOf = (names: readonly string[]): number => score(names.map(columnKey));
  const headers = (declared ? [declared] : DELIMITERS).flatMap((delimiter) => {
    const rows = firstRows(text.start, delimiter);
    const index = headerIndex(rows, pointsOf);
    const [names, ...below] = index === undefined ? [] : rows.slice(index);
    const next = below.find((cells) => filledIn(cells).length > 0);
    return names ? { names, delimiter, index: index ?? 0, isRegular: next?.length === names.length } : [];
  });
  return headers.sort(
    (one, other) => pointsOf(other.names) - pointsOf(one.names) || other.names.length - one.names.length,
  )[0];
}

/** Data has cells such as "Task" and "Done" too, so a header must be fuller than every row above it. */
function headerIndex(rows: readonly string[][], pointsOf: (names: readonly string[]) => number): number | undefined {
  let [fullest, above, lone]: [number, number, number | undefined] = [0, 0, undefined];
  for (const [index, cells] of rows.entries()) {
    const filled = filledIn(cells);
    const labels = filled.filter((cell) => cell.endsWith(':')).length;
    // A form, as in `Name:,Ann`.
    if (filled.length === 0 || (labels > 0 && labels < filled.length)) continue;
    if (
      filled.length > 1 &&
      filled.length > fullest &&
      pointsOf(cells) > 0 &&
      (lone === undefined || above <= MAX_TITLE_ROWS)
    )
      return index;
    if (filled.length === 1 && fullest <= 1 && above <= MAX_TITLE_ROWS && pointsOf(cells) > 0) lone ??= index;
    fullest = Math.max(fullest, filled.length);
    above++;
  }
  return lone;
}

function firstRows(start: string, delimiter: string): string[][] {
  const rows: string[][] = [];
  const on_record = (cells: string[]): string[] => {
    rows.push(cells);
    return cells;
  };
  try {
    parseAtOnce(start.slice(0, 30_000), { ...LENIENT, delimiter, to: HEADER_WITHIN, on_record });
  } catch {
    // The start may end within a quote. A real fault is reported when the rows are read.
  }
  return rows;
}

/** The rows below a header, but for the empty ones. */
export async function* rowsOf(text: FileText, header: Header, { pace, warn }: Reading): AsyncGenerator<Row> {
  const { delimiter } = header;
  const rows: Row[] = [];
  let [index, line, delimiters, titles] = [0, 1, 0, 0];
  const parser = parse({ ...LENIENT, delimiter }).on('error', () => {});
  parser.on('data', (cells: string[]) => {
    const isFilled = cells.some((cell) => cell.trim());
    if (isFilled && index > header.index) rows.push({ cells, line });
    // The first is the sheet's title.
    if (
      isFilled &&
      index < header.index &&
      !/^sep=/i.test(cells[0] ?? '') &&
      (++titles > 1 || filledIn(cells).length > 1)
    )
      warn(`line ${line}`, `${quoted(filledIn(cells).join(', '))} stands above the header, and was passed over.`);
    // Many programs write tabs with no quoting, and a cell that begins with a quote then takes in the rows below.
    if (delimiter === '\t' && cells.some((cell) => cell.includes('\n') && cell.includes('\t')))
      warn(`line ${line}`, 'A cell begins with a quote, and was read up to the next one, over several rows.');
    for (const cell of cells) for (let at = cell.indexOf('\n'); at >= 0; at = cell.indexOf('\n', at + 1)) line++;
    [index, line, delimiters] = [index + 1, line + 1, 0];
  });
  try {
    for (const chunk of chunksOf(text)) {
      for (let at = chunk.indexOf(delimiter); at >= 0; at = chunk.indexOf(delimiter, at + 1)) delimiters++;
      if (delimiters > MAX_DELIMITERS_IN_ROW) throw unreadable('the row has too many cells.', line);
      for (let start = 0; start < chunk.length; start += SLICE_BYTES) {
        const slice = chunk.subarray(start, start + SLICE_BYTES);
        await new Promise<void>((done, fail) => parser.write(slice, (error) => (error ? fail(error) : done())));
        await pace();
      }
      yield* rows.splice(0);
    }
    await finished(parser.end());
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw unreadable(error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote is never closed.' : 'it is not valid CSV.', line);
  }
  yield* rows;
}
