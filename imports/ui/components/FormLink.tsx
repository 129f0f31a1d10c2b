import { Button, type ButtonProps } from '@mantine/core';
import type { ReactElement } from 'react';
import { Link } from 'wouter';
import type { Role } from '../../core/roles';
import { useFiltered } from '../data/location';
import { useCan } from '../data/session';

interface Props extends Pick<ButtonProps, 'variant' | 'size' | 'className' | 'children'> {
  href: string;
  needs: Role;
}

/** Leads to a form, for those who may use it. The list's filters go along, so that they outlast the form. */
export function FormLink({ needs, href, ...rest }: Props): ReactElement | null {
  const path = useFiltered(href);
  return useCan(needs) ? <Button component={Link} href={path} {...rest} /> : null;
}
