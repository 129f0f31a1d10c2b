import { useQuery } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import type { Field } from '../../core/fields';
import { Pending } from '../components/layout';
import { useFormAction } from '../data/actions';
import { FormDrawer, soleForm, type Draft } from './FormDrawer';
import { toChanges, toInput, type Values } from './values';

interface Props {
  noun: string;
  /** The methods of its domain. They validate what the form sends. */
  methods: {
    fields: (argument: Record<string, never>) => Promise<Field[]>;
    create: (argument: never) => Promise<unknown>;
    update: (argument: never) => Promise<unknown>;
  };
  /** With an `_id`, that one is edited. */
  initial: Values;
  onClose: () => void;
}

/** Adds or edits something that has one schema and no secrets. */
export function SimpleForm({ noun, methods, initial, onClose }: Props): ReactElement | null {
  const { _id } = initial;
  const { data, error } = useQuery({
    queryKey: ['fields', noun],
    queryFn: () => methods.fields({}),
    staleTime: Infinity,
  });
  const save = useFormAction({
    refused: `The ${noun} was not saved`,
    run: ({ fields, values }: Draft) =>
      _id
        ? methods.update({ _id, ...toChanges(fields, values) } as never)
        : methods.create(toInput(fields, values) as never),
    onSuccess: onClose,
  });
  if (!data) return error && <Pending error={error} />;
  return (
    <FormDrawer
      title={`${_id ? 'Edit' : 'Add'} ${noun}`}
      forms={soleForm(data)}
      initial={initial}
      save={save}
      onClose={onClose}
    />
  );
}
