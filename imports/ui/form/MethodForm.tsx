import type { ReactElement, ReactNode } from 'react';
import type { Field } from '../../core/fields';
import { useFormAction } from '../data/actions';
import { FormDrawer, soleForm, type Draft } from './FormDrawer';
import { toInput, type Values } from './values';

interface Props<Result> {
  title: string;
  fields: Field[];
  initial?: Values;
  /** The method validates what was typed. */
  run: (input: never) => Promise<Result>;
  onClose: (result?: Result) => void;
  children?: ReactNode;
}

/** A few fields that go to one method. */
export function MethodForm<Result>({
  title,
  fields,
  initial = {},
  run,
  onClose,
  children,
}: Props<Result>): ReactElement {
  const save = useFormAction({
    refused: 'That did not work',
    run: ({ values }: Draft) => run(toInput(fields, values) as never),
    onSuccess: onClose,
  });
  return (
    <FormDrawer
      title={title}
      forms={soleForm(fields)}
      initial={initial}
      save={save}
      aside={() => children}
      onClose={() => onClose()}
    />
  );
}
