import { Button, type ButtonProps } from '@mantine/core';
import type { ReactElement } from 'react';
import { Link } from 'wouter';
import type { Role } from '../../core/roles';
import { useCan } from '../data/session';

interface Props extends Pick<ButtonProps, 'variant' | 'size' | 'className' | 'children'> {
  href: string;
  needs: Role;
}

/** Leads from a list to the form for a new entry, for those who may make one. */
export function AddButton({ needs, ...rest }: Props): ReactElement | null {
  return useCan(needs) ? <Button component={Link} {...rest} /> : null;
}
