import { only } from '../../only';
import { storedToken } from '../accounts';

export const Accounts = only('Accounts', { _storedLoginToken: storedToken });
