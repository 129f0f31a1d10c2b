import { Anchor, type AnchorProps } from '@mantine/core';
import type { ReactElement, ReactNode } from 'react';
import { Link } from 'wouter';

/** A link to another page, inside a line of text. */
export function TextLink(props: AnchorProps & { href: string; children: ReactNode }): ReactElement {
  return <Anchor component={Link} inherit underline="always" {...props} />;
}
