import type { MarkedToken, Token, Tokens } from 'marked';
import { Fragment, memo, type ReactNode } from 'react';
import { markdownTokens, safeHref } from './markdown-tokens.ts';
import './markdown.css';

/** Draws a user's text as React elements. It never makes HTML of the text, and never loads an image. */
export const Markdown = memo(function Markdown({ text }: { text: string }): ReactNode {
  const tokens = markdownTokens(text);
  return (
    <div className="markdown" dir="auto">
      {tokens ? drawAll(tokens) : <p>{text}</p>}
    </div>
  );
});

function each<Item>(items: readonly Item[], drawItem: (item: Item) => ReactNode): ReactNode {
  // biome-ignore lint/suspicious/noArrayIndexKey: a token has no identity but its place in the text.
  return items.map((item, index) => <Fragment key={index}>{drawItem(item)}</Fragment>);
}

function drawAll(tokens: readonly Token[]): ReactNode {
  return each(tokens as readonly MarkedToken[], draw);
}

function draw(token: MarkedToken): ReactNode {
  switch (token.type) {
    case 'space':
      return null;
    case 'paragraph':
      return <p>{drawAll(token.tokens)}</p>;
    // A user's headings are not part of the page's outline.
    case 'heading':
      return <p className="markdown-heading">{drawAll(token.tokens)}</p>;
    case 'blockquote':
      return <blockquote>{drawAll(token.tokens)}</blockquote>;
    case 'list': {
      const items = each(token.items, (item) => <li data-task={item.task}>{drawAll(item.tokens)}</li>);
      return token.ordered ? <ol start={Number(token.start)}>{items}</ol> : <ul>{items}</ul>;
    }
    case 'checkbox':
      return token.checked ? '☑ ' : '☐ ';
    case 'table':
      return drawTable(token);
    case 'code':
      return (
        <pre>
          <code>{token.text}</code>
        </pre>
      );
    case 'hr':
      return <hr />;
    case 'br':
      return <br />;
    case 'strong':
      return <strong>{drawAll(token.tokens)}</strong>;
    case 'em':
      return <em>{drawAll(token.tokens)}</em>;
    case 'del':
      return <del>{drawAll(token.tokens)}</del>;
    case 'codespan':
      return <code>{token.text}</code>;
    case 'link':
    case 'image':
      return drawLink(token);
    case 'text':
      return token.tokens ? drawAll(token.tokens) : token.text;
    case 'escape':
      return token.text;
    default:
      return token.raw;
  }
}

/** An image becomes a link, since loading it would tell its host who is reading. */
function drawLink(token: Tokens.Link | Tokens.Image): ReactNode {
  const href = safeHref(token.href);
  if (!href) return token.raw;
  const hasMarkup = token.type === 'link' && token.tokens.every(({ type }) => type !== 'image' && type !== 'link');
  return (
    <a href={href} title={href} target="_blank" rel="noopener noreferrer">
      {token.text.trim() ? (hasMarkup ? drawAll(token.tokens) : token.text) : href}
    </a>
  );
}

function drawTable({ header, rows }: Tokens.Table): ReactNode {
  const drawRow = (cells: readonly Tokens.TableCell[]): ReactNode => (
    <tr>
      {each(cells, (cell) => {
        const Cell = cell.header && cell.text ? 'th' : 'td';
        return <Cell style={{ textAlign: cell.align ?? 'start' }}>{drawAll(cell.tokens)}</Cell>;
      })}
    </tr>
  );
  return (
    <table>
      <thead>{drawRow(header)}</thead>
      <tbody>{each(rows, drawRow)}</tbody>
    </table>
  );
}
