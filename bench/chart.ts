import { whole } from './report.ts';

export interface Panel {
  readonly title: string;
  readonly bars: readonly { label: string; value: number; ours: boolean }[];
}

const [COLUMNS, WIDTH, MARGIN, LABEL, BAR, ROW] = [2, 410, 20, 125, 215, 22];

/** A panel of bars for each workload, each to its own scale. It has a background, to be readable on any page. */
export function chart(title: string, panels: readonly Panel[]): string {
  const panelHeight = 42 + ROW * Math.max(...panels.map(({ bars }) => bars.length));
  const width = MARGIN + WIDTH * COLUMNS;
  const height = 56 + panelHeight * Math.ceil(panels.length / COLUMNS);
  const drawn = panels.map(({ title, bars }, index) => {
    const longest = Math.max(...bars.map(({ value }) => value));
    const rows = bars.map(({ label, value, ours }, row) => {
      const [y, length] = [10 + row * ROW, Math.round((value / longest) * BAR)];
      return `
    <text y="${y + 12}">${label}</text>
    <rect x="${LABEL}" y="${y}" width="${length}" height="16" rx="2" class="${ours ? 'ours' : 'peer'}"/>
    <text x="${LABEL + length + 6}" y="${y + 12}">${whole(value)}</text>`;
    });
    const [x, y] = [MARGIN + (index % COLUMNS) * WIDTH, 66 + Math.floor(index / COLUMNS) * panelHeight];
    return `  <g transform="translate(${x} ${y})">\n    <text font-weight="600">${title}</text>${rows.join('')}\n  </g>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="system-ui, sans-serif" font-size="13">
  <title>${title}</title>
  <style>
    .page { fill: #fff } text { fill: #1f2328 } .ours { fill: #2f7de1 } .peer { fill: #8c959f }
    @media (prefers-color-scheme: dark) { .page { fill: #0d1117 } text { fill: #e6edf3 } }
  </style>
  <rect class="page" width="100%" height="100%" rx="6"/>
  <text x="${MARGIN}" y="32" font-size="15" font-weight="600">${title}</text>
${drawn.join('\n')}
</svg>
`;
}
