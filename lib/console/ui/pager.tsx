import type { JSX } from 'preact';
import type { Paging } from '../resource.ts';

/** Its buttons are never `disabled`, which would drop the keyboard's focus on the first and last pages. */
export function Pager({
  paging: { number, previous, next },
  what,
}: {
  paging: Paging;
  what: string;
}): JSX.Element | null {
  if (!previous && !next && !document.activeElement?.closest('.pager')) return null;
  return (
    <nav class="pager" aria-label={`Pages of ${what}`}>
      <button type="button" aria-disabled={!previous} onClick={previous}>
        Previous
      </button>
      <span aria-live="polite">Page {number}</span>
      <button type="button" aria-disabled={!next} onClick={next}>
        Next
      </button>
    </nav>
  );
}
