import type { ComponentChildren, JSX } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { type Ability, may } from '../session.ts';
import { type Fields, Form, SubmitButton, useForm } from './form.tsx';
import { announce } from './toast.tsx';

interface DialogProps {
  readonly title: string;
  readonly submitLabel: string;
  readonly danger?: boolean;
  readonly wide?: boolean;
  /** Does the work, and says what was done. If it throws, the dialog stays open and shows why. */
  action(fields: Fields): Promise<string>;
  onClose(): void;
  readonly children: ComponentChildren;
}

/** A modal form, open while it is rendered. */
export function Dialog({ title, submitLabel, danger, wide, action, onClose, children }: DialogProps): JSX.Element {
  const id = useId();
  const dialog = useRef<HTMLDialogElement>(null);
  const close = (): void => dialog.current?.close();
  const form = useForm(async (fields) => {
    const done = await action(fields);
    close();
    announce(done);
  });
  useLayoutEffect(() => dialog.current?.showModal(), []);

  return (
    <dialog
      ref={dialog}
      class={wide ? 'wide' : undefined}
      aria-labelledby={id}
      onCancel={(event) => form.busy && event.preventDefault()}
      onClose={onClose}
    >
      <h2 id={id}>{title}</h2>
      <Form form={form}>
        {children}
        <SubmitButton
          danger={danger}
          beside={
            <button type="button" aria-disabled={form.busy} onClick={form.busy ? undefined : close}>
              Back
            </button>
          }
        >
          {submitLabel}
        </SubmitButton>
      </Form>
    </dialog>
  );
}

interface OpenerProps {
  readonly label: string;
  /** A fuller name for screen readers, where one label stands in many rows. */
  readonly name?: string;
  readonly look?: 'primary' | 'small';
  /** Others don't see the button. */
  readonly needs: Ability;
  /** Called however the dialog ends: a request that seemed to fail may still have changed something. */
  onClosed(): void;
  readonly children: (onClose: () => void) => JSX.Element;
}

/** A button, and the dialog that it opens. The dialog keeps the data that it was opened with. */
export function Opener({ label, name, look, needs, onClosed, children }: OpenerProps): JSX.Element | null {
  const [dialog, setDialog] = useState<JSX.Element>();
  const button = useRef<HTMLButtonElement>(null);
  useLayoutEffect(() => {
    const element = button.current;
    // An action may remove its own button, as cancelling a booking does. The focus then stays in the same card.
    return () => {
      if (document.activeElement === element)
        element?.closest('section')?.querySelector('h2')?.focus({ preventScroll: true });
    };
  }, []);
  const close = (): void => {
    setDialog(undefined);
    onClosed();
  };
  if (!may(needs)) return null;
  return (
    <>
      <button ref={button} type="button" class={look} aria-label={name} onClick={() => setDialog(children(close))}>
        {label}
      </button>
      {dialog}
    </>
  );
}
