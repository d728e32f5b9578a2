type MeasuringRef = (element: HTMLElement | null) => (() => void) | undefined;

/**
 * Returns a ref that keeps a CSS variable at its element's height, so that floating parts can stay clear of the element.
 * The variable is set on what `readerSelector` finds. On the root, each change makes the browser restyle the whole page.
 */
export function publishHeight(variable: `--${string}`, readerSelector: string): MeasuringRef {
  return (element) => {
    const style = document.querySelector<HTMLElement>(readerSelector)?.style;
    if (!element || !style) return undefined;
    const observer = new ResizeObserver(() => style.setProperty(variable, `${element.offsetHeight}px`));
    observer.observe(element);
    return () => {
      observer.disconnect();
      style.removeProperty(variable);
    };
  };
}
