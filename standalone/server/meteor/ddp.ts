import { only } from '../../only';
import { currentInvocation } from '../state';

export const DDP = only('DDP', { _CurrentMethodInvocation: { get: () => currentInvocation.getStore() } });
