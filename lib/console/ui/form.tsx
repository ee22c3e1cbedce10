import {
  type AriaAttributes,
  type ComponentChildren,
  type ComponentProps,
  createContext,
  type JSX,
  type RefObject,
} from 'preact';
import { useContext, useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { InputError, type Issue } from '../../common/input-error.ts';
import { ApiError } from '../api.ts';
import { sentence } from './states.tsx';

export interface Fields {
  /** A field's trimmed text; empty if the form has no such field. */
  text(name: string): string;
  /** The values of the ticked boxes of this name. */
  all(name: string): string[];
  file(name: string): File | undefined;
  /** The field as `parse` reads it. An InputError from that is shown at the field. */
  read<Value>(name: string, parse: (text: string) => Value): Value;
  /** The same, but undefined for an empty field. */
  optional<Value>(name: string, parse: (text: string) => Value): Value | undefined;
}

interface FormState {
  readonly element: RefObject<HTMLFormElement | null>;
  readonly busy: boolean;
  /** From the last submission. Each is shown at the field that its path names, or else below the fields. */
  readonly issues: readonly Issue[];
  submit(event: Event): void;
  /** Drops the issues, which an edit may have mended. */
  clear(): void;
}

export function required(text: string): string {
  if (text === '') throw new InputError('Fill this in.');
  return text;
}

/** An error to show at a field. */
export const faultAt = (path: string, message: string): InputError => new InputError([{ path, message }]);

function fieldsOf(form: HTMLFormElement): Fields {
  const data = new FormData(form);
  const fields: Fields = {
    text: (name) => String(data.get(name) ?? '').trim(),
    all: (name) => data.getAll(name).map(String),
    file: (name) => data.getAll(name).find((file): file is File => file instanceof File && file.name !== ''),
    read(name, parse) {
      try {
        return parse(fields.text(name));
      } catch (cause) {
        throw cause instanceof InputError ? new InputError([{ path: name, message: cause.message }], { cause }) : cause;
      }
    },
    optional: (name, parse) => (fields.text(name) === '' ? undefined : fields.read(name, parse)),
  };
  return fields;
}

function issuesOf(error: Error): readonly Issue[] {
  const issues = error instanceof InputError || error instanceof ApiError ? error.issues : [];
  return issues.length > 0 ? issues : [{ path: '', message: error.message }];
}

/** Runs `action` for one submission at a time. */
export function useForm(action: (fields: Fields) => Promise<void>): FormState {
  const element = useRef<HTMLFormElement>(null);
  // A second click can come before the render that follows the first, so state alone would not stop it.
  const running = useRef(false);
  const [state, setState] = useState({ busy: false, issues: [] as readonly Issue[] });

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    if (running.current) return;
    running.current = true;
    setState({ busy: true, issues: [] });
    const issues = await action(fieldsOf(event.currentTarget as HTMLFormElement)).then(() => [], issuesOf);
    running.current = false;
    setState({ busy: false, issues });
  }
  const clear = (): void => setState((last) => (last.issues.length > 0 ? { ...last, issues: [] } : last));
  return { ...state, element, submit, clear };
}

const Current = createContext<FormState | undefined>(undefined);

interface FormProps {
  readonly form: FormState;
  /** Hears every edit, as a preview must that it makes stale. */
  onEdit?(): void;
  readonly children: ComponentChildren;
}

export function Form({ form, onEdit, children }: FormProps): JSX.Element {
  function onInput(): void {
    form.clear();
    onEdit?.();
  }
  return (
    <form ref={form.element} onSubmit={form.submit} onInput={onInput} noValidate>
      <Current.Provider value={form}>{children}</Current.Provider>
    </form>
  );
}

type FieldProps = {
  name: string;
  label: string;
  /** For a field in a table, whose headings say what it is. */
  hideLabel?: boolean;
  hint?: string;
  error?: string;
  /** What hangs below the input. */
  children?: ComponentChildren;
} & AriaAttributes &
  Pick<
    ComponentProps<'input'>,
    | 'value'
    | 'defaultValue'
    | 'placeholder'
    | 'inputMode'
    | 'autocomplete'
    | 'maxLength'
    | 'onInput'
    | 'onClick'
    | 'onFocus'
    | 'onBlur'
    | 'onKeyDown'
    | 'accept'
    | 'readOnly'
  > & { role?: 'combobox'; type?: 'text' | 'password' | 'date' | 'datetime-local' | 'file' };

export function Field({ name, label, hideLabel, hint, error, children, ...input }: FieldProps): JSX.Element {
  const id = useId();
  const issues = useContext(Current)?.issues ?? [];
  const issue = error ?? issues.find(({ path }) => path === name)?.message;
  const first = issues.at(0);
  useLayoutEffect(() => {
    if (first?.path === name) document.getElementById(id)?.focus();
  }, [first]);
  const note = issue ? sentence(issue.replace(/^(?=is |has |must )/, 'This ')) : hint;
  return (
    <div class="field">
      <label for={id} class={hideLabel ? 'unseen' : undefined}>
        {label}
      </label>
      <input
        id={id}
        name={name}
        autocomplete="off"
        aria-invalid={issue !== undefined}
        aria-describedby={note && `${id}-note`}
        {...(input as object)}
      />
      {children}
      {note && (
        <p id={`${id}-note`} class={issue ? 'field-error' : 'note'} role={issue ? 'alert' : undefined}>
          {note}
        </p>
      )}
    </div>
  );
}

interface SelectProps {
  readonly label: string;
  readonly value: string;
  readonly options: readonly (readonly [value: string, label: string])[];
  onChange(value: string): void;
}

export function Select({ label, value, options, onChange }: SelectProps): JSX.Element {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select id={id} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
        {options.map(([option, text]) => (
          <option key={option} value={option}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}

type ChoiceProps = { type: 'checkbox' | 'radio'; hint?: string; children: ComponentChildren } & Pick<
  ComponentProps<'input'>,
  'name' | 'value' | 'checked' | 'defaultChecked' | 'disabled' | 'onChange'
>;

export function Choice({ hint, children, ...input }: ChoiceProps): JSX.Element {
  return (
    <label class="choice">
      <input {...(input as object)} />
      <span>
        {children}
        {hint && <span class="note">{hint}</span>}
      </span>
    </label>
  );
}

export function Group({ legend, children }: { legend: string; children: ComponentChildren }): JSX.Element {
  return (
    <fieldset class="group">
      <legend>{legend}</legend>
      {children}
    </fieldset>
  );
}

interface SubmitProps {
  readonly danger?: boolean;
  /** Buttons to stand beside it. */
  readonly beside?: ComponentChildren;
  readonly children: ComponentChildren;
}

/** The end of a form: the issues that belong to no field, then its buttons. */
export function SubmitButton({ danger, beside, children }: SubmitProps): JSX.Element {
  const { busy, issues, element } = useContext(Current) as FormState;
  const loose = issues.filter(({ path }) => !element.current?.elements.namedItem(path));
  return (
    <>
      {loose.map(({ path, message }) => (
        <p key={path + message} class="notice danger" role="alert">
          {path ? `${path}: ${message}` : sentence(message)}
        </p>
      ))}
      <div class="buttons">
        {beside}
        <button type="submit" class={danger ? 'primary danger' : 'primary'} aria-disabled={busy} aria-busy={busy}>
          {children}
        </button>
      </div>
    </>
  );
}
