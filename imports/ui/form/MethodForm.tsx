import type { ReactElement, ReactNode } from 'react';
import type { Field } from '../../core/fields';
import { FormBody } from './FormBody';
import { FormDrawer } from './FormDrawer';
import { soleForm } from './forms';
import { useForm } from './state';
import type { Values } from './values';

interface Props<Result> {
  /** Heads the drawer, or labels the button of a form that is part of a page. */
  title: string;
  fields: Field[];
  initial?: Values;
  /** The method validates what was typed. */
  run: (input: never) => Promise<Result>;
  /** With it, the form is a drawer. Without it, the form is part of the page, and is emptied by a success. */
  onClose?: (result?: Result) => void;
  children?: ReactNode;
}

/** A few fields that go to one method. */
export function MethodForm<Result>(props: Props<Result>): ReactElement {
  const { title, fields, initial, run, onClose, children } = props;
  const form = useForm({
    forms: soleForm(fields),
    initial,
    refused: `“${title}” did not work`,
    run: ({ input }) => run(input as never),
    onSuccess: (result): void => (onClose ? onClose(result) : form.revert(() => true)),
  });
  if (!onClose) return <FormBody form={form} submitLabel={title} />;
  return (
    <FormDrawer title={title} form={form} onClose={() => onClose()}>
      {children}
    </FormDrawer>
  );
}
