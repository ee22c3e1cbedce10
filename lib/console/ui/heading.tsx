import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect } from 'preact/hooks';

interface HeadingProps {
  readonly title: string;
  readonly back?: readonly [label: string, link: string];
  readonly badges?: ComponentChildren;
  readonly detail?: ComponentChildren;
  /** The page's actions. */
  readonly children?: ComponentChildren;
}

export function focusHeading(): void {
  document.querySelector('h1')?.focus({ preventScroll: true });
}

/** The top of a page. It takes the focus on arrival, as a newly loaded document would. */
export function Heading({ title, back, badges, detail, children }: HeadingProps): JSX.Element {
  useLayoutEffect(() => {
    scrollTo(0, 0);
    focusHeading();
  }, []);
  useLayoutEffect(() => {
    document.title = `${title} · Fareline`;
  }, [title]);
  return (
    <div class="heading">
      <div>
        {back && (
          <a class="back" href={back[1]}>
            {back[0]}
          </a>
        )}
        <div class="row">
          <h1 tabIndex={-1}>{title}</h1>
          {badges}
        </div>
        {detail && <p class="muted">{detail}</p>}
      </div>
      <div class="row">{children}</div>
    </div>
  );
}
