import type { JSX } from 'preact';
import { useId, useRef, useState } from 'preact/hooks';
import { InputError } from '../../common/input-error.ts';
import { syntaxFault } from '../../route/json-syntax.ts';
import { ROUTE_LIMITS } from '../../route/limits.ts';
import { decodeUnicode } from '../../text/unicode.ts';
import { ApiError, call, path } from '../api.ts';
import { ID_HINT, parseId, putNew } from '../ids.ts';
import { links } from '../navigation.ts';
import { plural } from '../numbers.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Field, type Fields } from '../ui/form.tsx';
import { type Fault, locate } from './faults.ts';
import type { RouteDetails } from './route.ts';

const TOO_LARGE = `is larger than the limit of ${ROUTE_LIMITS.documentBytes / 2 ** 20} MB`;

async function readText(file: File): Promise<string> {
  // In UTF-16 the same text takes twice the bytes, and a mark.
  if (file.size > 2 * ROUTE_LIMITS.documentBytes + 2) throw new InputError(TOO_LARGE, { source: file.name });
  return decodeUnicode(new Uint8Array(await file.arrayBuffer()), file.name);
}

/** Indented, unless that takes it past the limit of its size. */
function editableText(route: unknown): string {
  const indented = JSON.stringify(route, null, 2);
  return new Blob([indented]).size > ROUTE_LIMITS.documentBytes ? JSON.stringify(route) : indented;
}

function select(editor: HTMLTextAreaElement, { offset, length }: Fault): void {
  // A browser scrolls to the caret when the field gains the focus, but not to a range.
  editor.blur();
  editor.setSelectionRange(offset, offset);
  editor.focus();
  editor.setSelectionRange(offset, offset + length);
}

/** Uploads a new route, or a new revision of `current`. */
export function UploadDialog({ current, onClose }: { current?: RouteDetails; onClose(): void }): JSX.Element {
  const id = useId();
  const editor = useRef<HTMLTextAreaElement>(null);
  const [firstText] = useState(() => (current ? editableText(current.route) : ''));
  const [faults, setFaults] = useState<Fault[]>([]);
  const [fileError, setFileError] = useState<string>();

  async function choose(input: HTMLInputElement): Promise<void> {
    const [file] = input.files ?? [];
    const area = editor.current;
    if (!file || !area) return;
    setFaults([]);
    setFileError(undefined);
    area.value = await readText(file).catch((error) => {
      setFileError(error.message);
      return '';
    });
    const idField = input.form?.elements.namedItem('id');
    if (idField instanceof HTMLInputElement)
      idField.value ||= file.name.replace(/\.json$/i, '').replace(/[^\w.-]+/g, '-');
  }

  function refuse(found: Fault[]): never {
    setFaults(found);
    if (editor.current) select(editor.current, found[0]);
    throw new InputError(`Nothing was saved. Mend the ${plural(found.length, 'error')} above and upload again.`);
  }

  async function upload(fields: Fields): Promise<string> {
    const routeId = current?.id ?? fields.read('id', parseId);
    const body = editor.current?.value ?? '';
    setFaults([]);
    setFileError(undefined);
    if (body.trim() === '') throw new InputError('The route is empty. Choose a file, or paste its JSON.');
    if (new Blob([body]).size > ROUTE_LIMITS.documentBytes) throw new InputError(`The route ${TOO_LARGE}.`);
    const syntax = syntaxFault(body);
    if (syntax) refuse([{ ...syntax, path: '' }]);
    try {
      const resource = path`/routes/${routeId}`;
      const { revision } = await (current
        ? call<{ revision: number }>('PUT', resource, { body, headers: { 'if-match': current.etag } })
        : putNew<{ revision: number }>(
            resource,
            body,
            'A route has this id already. To replace it, open it and choose New revision.',
          ));
      location.hash = links.route(routeId, current && 'revisions');
      return `Revision ${revision} uploaded.`;
    } catch (error) {
      if (error instanceof ApiError && error.issues.length > 0) refuse(locate(body, error.issues));
      throw error;
    }
  }

  return (
    <Dialog
      title={current ? 'New revision' : 'Upload route'}
      submitLabel="Upload"
      wide
      action={upload}
      onClose={onClose}
    >
      <div class="pair">
        <Field
          name="file"
          label="Route file"
          type="file"
          accept=".json,application/json"
          hint="JSON in UTF-8 or UTF-16, up to 4 MB."
          error={fileError}
          // Otherwise choosing the same file again, after mending it elsewhere, would go unnoticed.
          onClick={({ currentTarget }) => {
            currentTarget.value = '';
          }}
          onInput={(event) => choose(event.currentTarget)}
        />
        {!current && <Field name="id" label="Route id" hint={ID_HINT} />}
      </div>
      <div class="field">
        <label for={id}>Route JSON</label>
        <textarea
          ref={editor}
          id={id}
          rows={14}
          spellcheck={false}
          defaultValue={firstText}
          placeholder="Choose a file, or paste a route here."
          aria-invalid={faults.length > 0}
          aria-describedby={`${id}-faults`}
        />
      </div>
      <ul id={`${id}-faults`} class="faults" aria-label="Errors in the route" hidden={faults.length === 0}>
        {faults.map((fault) => (
          <li key={fault.path + fault.message}>
            <button type="button" class="small" onClick={() => editor.current && select(editor.current, fault)}>
              Line {fault.line}
            </button>
            <span>
              {fault.path && <code>{fault.path}: </code>}
              {fault.message}
            </span>
          </li>
        ))}
      </ul>
    </Dialog>
  );
}
