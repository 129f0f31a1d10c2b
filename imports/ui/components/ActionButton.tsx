import { Anchor, Button, type ButtonProps } from '@mantine/core';
import type { ReactElement } from 'react';
import { useAction, type ActionSettings } from '../data/actions';

export interface ActionButtonProps<Result>
  extends ActionSettings<void, Result>, Pick<ButtonProps, 'size' | 'c' | 'variant' | 'children'> {
  refused: string;
}

/** A button that acts at once, and once only. With `variant="link"` it fits into a line of text. */
export function ActionButton<Result>(props: ActionButtonProps<Result>): ReactElement {
  const { size, c, variant = 'default', children } = props;
  const { start, button } = useAction(props);
  const { loading, ...shared } = { ...button, children, onClick: () => start() };
  if (variant === 'link') return <Anchor component="button" inherit underline="always" {...shared} />;
  return <Button flex="none" {...{ size, c, variant, loading }} {...shared} />;
}
